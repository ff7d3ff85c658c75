#include "slabflow/formula/unknowns.h"

#include <algorithm>

#include "slabflow/formula/table.h"
#include "slabflow/formula/tape.h"
#include "slabflow/support/assertion.h"

namespace slabflow::formula {
namespace {

Variable variable_of(int number) {
  SLABFLOW_ASSERT(0 <= number && number < most_unknowns);
  return static_cast<Variable>(first_unknown + number);
}

bool jumps(const Entry& entry) {
  for (int i = 0; entry.op == Op::table && i < entry.table->arguments(); ++i)
    if (entry.table->axis(i).is_step) return true;
  return is_step(entry.op);
}

}  // namespace

Formula unknown(int number) { return Formula::variable(variable_of(number)); }

bool reads_unknown(const Formula& formula, int number) {
  return formula.depends_on(variable_of(number));
}

std::vector<int> unknowns_in(const Formula& formula) {
  std::vector<int> numbers;
  for (int number = 0; number < most_unknowns; ++number)
    if (reads_unknown(formula, number)) numbers.push_back(number);
  return numbers;
}

Formula derivative_by_unknown(const Formula& formula, int number) {
  return formula.derivative(variable_of(number));
}

bool jumps_in_unknowns(const Formula& formula) {
  const Tape tape({formula});
  return std::any_of(tape.entries.begin(), tape.entries.end(), [](const Entry& entry) {
    return (entry.variables & unknown_bits) != 0 && jumps(entry);
  });
}

}  // namespace slabflow::formula
