#include "slabflow/formula/substitution.h"

#include "slabflow/formula/tape.h"

namespace slabflow::formula {
namespace {

Formula with_values(const Formula& formula, VariableSet fixed, const std::array<double, 4>& at) {
  const Tape tape({formula});
  std::vector<Formula> f = tape.subexpressions;
  for (std::size_t i = 0; i < f.size(); ++i) {
    const Entry& entry = tape.entries[i];
    if ((entry.variables & fixed) == 0) continue;
    const auto& [a, b, c] = entry.arguments;
    if (entry.op == Op::variable) {
      f[i] = at[static_cast<std::size_t>(entry.value)];
    } else if (entry.op == Op::select) {
      f[i] = make_select(f[a], f[b], f[c]);
    } else {
      f[i] = arity(entry.op) == 1 ? make(entry.op, f[a]) : make(entry.op, f[a], f[b]);
    }
  }
  return f[tape.outputs.front()];
}

}  // namespace

Formula at_time(const Formula& formula, double time) {
  return with_values(formula, bit(Variable::t), {0, 0, 0, time});
}

Formula at_place(const Formula& formula, const Point& place) {
  return with_values(formula, ~bit(Variable::t), {place[0], place[1], place[2], 0});
}

}  // namespace slabflow::formula
