#include "slabflow/formula/substitution.h"

#include "slabflow/formula/tape.h"
#include "slabflow/formula/unknowns.h"

namespace slabflow::formula {
namespace {

/// `at` has an entry for each variable, by its number.
Formula with_values(const Formula& formula, VariableSet fixed, const std::vector<Formula>& at,
                    const Zone& zone = {}) {
  const Tape tape({formula});
  std::vector<Formula> f = tape.subexpressions;
  for (std::size_t i = 0; i < f.size(); ++i) {
    const Entry& entry = tape.entries[i];
    if ((entry.variables & fixed) == 0) continue;
    const auto& [a, b, c] = entry.arguments;
    if (entry.op == Op::variable) {
      f[i] = at[static_cast<std::size_t>(entry.value)];
    } else if (entry.op == Op::region) {
      f[i] = static_cast<double>(zone.count(f[i].root()->region));
    } else if (entry.op == Op::table) {
      f[i] = make_table(f[i].root()->table, {f[a], f[b], f[c]});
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
  return with_values(formula, bit(Variable::t), {0., 0., 0., time});
}

Formula at_place(const Formula& formula, const Point& place) {
  constexpr VariableSet space = bit(Variable::x) | bit(Variable::y) | bit(Variable::z);
  return with_values(formula, space, {place[0], place[1], place[2], 0.});
}

Formula within(const Formula& formula, const Zone& zone) {
  return formula.depends_on_region() ? with_values(formula, region_bit, {}, zone) : formula;
}

Formula with_unknowns(const Formula& formula, const std::map<int, Formula>& replacements) {
  VariableSet replaced = 0;
  std::vector<Formula> at(first_unknown + most_unknowns);
  for (const auto& [number, replacement] : replacements) {
    replaced |= unknown(number).root()->variables;
    at[first_unknown + number] = replacement;
  }
  return with_values(formula, replaced, at);
}

Zone regions_in(const std::vector<Formula>& formulas) {
  Zone names;
  for (const Formula& formula : formulas) {
    if (!formula.depends_on_region()) continue;
    const Tape tape({formula});
    for (const Formula& part : tape.subexpressions)
      if (part.root()->op == Op::region) names.insert(part.root()->region);
  }
  return names;
}

}  // namespace slabflow::formula
