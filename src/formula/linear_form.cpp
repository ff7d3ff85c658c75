#include "slabflow/formula/linear_form.h"

#include "slabflow/formula/node.h"
#include "slabflow/formula/tape.h"
#include "slabflow/support/assertion.h"

namespace slabflow::formula {
namespace {

/// Whether the entry is linear in its arguments that hold unknowns.
bool is_linear(const Entry& entry, const Tape& tape) {
  const auto is_known = [&](int argument) {
    return (tape.entries[entry.arguments[argument]].variables & unknown_bits) == 0;
  };
  switch (entry.op) {
    case Op::variable:
    case Op::negate:
    case Op::add:
    case Op::subtract:
      return true;
    case Op::multiply:
    case Op::absorbing_times:
      return is_known(0) || is_known(1);
    case Op::divide:
      return is_known(1);
    case Op::select:
      return is_known(0);
    default:
      return false;
  }
}

/// Term 0 is the rest, and term k the factor of unknown k - 1. The formula must be linear.
Formula term_of(const Tape& tape, int term) {
  const std::vector<Formula>& whole = tape.subexpressions;
  std::vector<Formula> part(whole.size());
  const auto is_known = [&](std::size_t i) {
    return (tape.entries[i].variables & unknown_bits) == 0;
  };
  for (std::size_t i = 0; i < part.size(); ++i) {
    const Entry& entry = tape.entries[i];
    const auto& [a, b, c] = entry.arguments;
    if (is_known(i))
      part[i] = term == 0 ? whole[i] : 0.;
    else if (entry.op == Op::variable)
      part[i] = entry.value == first_unknown + term - 1 ? 1. : 0.;
    else if (entry.op == Op::negate)
      part[i] = -part[a];
    else if (entry.op == Op::select)
      part[i] = make_select(whole[a], part[b], part[c]);
    else if (entry.op == Op::add || entry.op == Op::subtract)
      part[i] = make(entry.op, part[a], part[b]);
    else
      part[i] = is_known(b) ? make(entry.op, part[a], whole[b]) : make(entry.op, whole[a], part[b]);
  }
  return part[tape.outputs.front()];
}

}  // namespace

std::optional<std::vector<Formula>> linear_form(const Formula& formula, int count) {
  SLABFLOW_ASSERT(0 <= count && count <= most_unknowns);
  const Tape tape({formula});
  for (const Entry& entry : tape.entries)
    if ((entry.variables & unknown_bits) != 0 && !is_linear(entry, tape)) return std::nullopt;
  std::vector<Formula> terms;
  for (int term = 0; term <= count; ++term) terms.push_back(term_of(tape, term));
  return terms;
}

}  // namespace slabflow::formula
