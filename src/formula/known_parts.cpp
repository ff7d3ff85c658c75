#include "slabflow/formula/known_parts.h"

#include <numeric>

#include "slabflow/formula/table.h"
#include "slabflow/formula/tape.h"
#include "slabflow/formula/unknowns.h"

namespace slabflow::formula {
namespace {

/// The number of the step that the argument is in, which jumps wherever the table can.
Formula step_number(const Table::Axis& axis, const Formula& argument) {
  std::vector<double> numbers(axis.knots.size());
  std::iota(numbers.begin(), numbers.end(), 0.);
  return make_table(std::make_shared<const Table>(std::vector{axis}, numbers), {argument, 0., 0.});
}

}  // namespace

std::vector<Formula> known_parts_in_time(const Formula& formula) {
  const auto is_part = [](VariableSet variables) {
    return (variables & unknown_bits) == 0 && (variables & bit(Variable::t)) != 0;
  };
  if (is_part(formula.root()->variables)) return {formula};
  const Tape tape({formula});
  std::vector<Formula> parts;
  for (const Entry& entry : tape.entries) {
    if ((entry.variables & unknown_bits) == 0) continue;
    for (int a = 0; a < static_cast<int>(arity(entry.op)); ++a) {
      const Formula& argument = tape.subexpressions[entry.arguments[a]];
      if (!is_part(argument.root()->variables)) continue;
      const bool is_along_steps = entry.op == Op::table && entry.table->axis(a).is_step;
      parts.push_back(is_along_steps ? step_number(entry.table->axis(a), argument) : argument);
    }
  }
  return parts;
}

}  // namespace slabflow::formula
