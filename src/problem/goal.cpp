#include <algorithm>

#include "slabflow/problem/problem.h"

namespace slabflow::problem {

bool Quantity::reads_concentration() const {
  return is_linear ? !of_concentration().is_zero() : formula::reads_unknown(whole, 0);
}

bool Quantity::reads_flow() const {
  if (is_linear) return terms.components.size() > 2;
  const std::vector<int> unknowns = formula::unknowns_in(whole);
  return !unknowns.empty() && unknowns.back() > 0;
}

bool Goal::is_plain() const {
  return quantity.is_linear && !is_curve() && !is_extreme() && type != Type::formula &&
         type != Type::field && !(is_flux() && at_final_time);
}

std::size_t Problem::leading_index() const {
  for (std::size_t i = 0; i < goals.size(); ++i)
    if (goals[i].has_tolerance()) return i;
  return 0;
}

bool Problem::is_flow_goal(const Goal& goal) const {
  if (!transport) return true;
  if (goal.type == Goal::Type::formula)
    return std::all_of(goal.operands.begin(), goal.operands.end(),
                       [&](std::size_t operand) { return is_flow_goal(goals[operand]); });
  return goal.type == Goal::Type::force || goal.type == Goal::Type::flow_rate ||
         (goal.quantity.reads_flow() && !goal.quantity.reads_concentration());
}

bool Problem::has_only_flow_goals() const {
  return std::all_of(goals.begin(), goals.end(),
                     [&](const Goal& goal) { return is_flow_goal(goal); });
}

}  // namespace slabflow::problem
