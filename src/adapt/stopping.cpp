#include "slabflow/adapt/stopping.h"

#include <algorithm>
#include <cmath>

#include "slabflow/adapt/evidence.h"
#include "slabflow/adapt/stall.h"

namespace slabflow::adapt {

void complete_stored_rows(const problem::Problem& problem, std::vector<LoopRow>& rows) {
  for (LoopRow& row : rows) {
    if (!row.goal || !row.goals.empty()) continue;
    GoalRow& goal = row.goals.emplace_back();
    goal = {problem.goals.front().label(), *row.goal, row.error, row.estimate, row.error_bound};
    goal.shares = sum_of_shares(problem, {row.eta_space.value_or(0), row.eta_time.value_or(0),
                                          row.eta_flow, row.flow_indicator});
    goal.evidence = row.evidence;
  }
}

double tolerance(const problem::Goal& goal, double value) {
  return std::max(goal.tolerance, goal.relative_tolerance * std::abs(value));
}

bool misses_tolerance(const problem::Goal& goal, const GoalRow& row) {
  return goal.has_tolerance() &&
         !(row.error_bound && *row.error_bound <= tolerance(goal, row.goal));
}

std::optional<Ending> ending_after(const problem::Problem& problem,
                                   const std::vector<LoopRow>& rows) {
  if (rows.empty()) return {};
  const LoopRow& row = rows.back();
  bool is_met = problem.has_tolerance();
  for (std::size_t i = 0; i < problem.goals.size() && is_met; ++i)
    is_met = !misses_tolerance(problem.goals[i], row.goals.at(i));
  if (is_met) return Ending::converged;
  if (stall_after(problem, rows)) return Ending::stalled;
  if (row.loop < problem.adaptivity.maximum_loops) return {};
  return problem.has_tolerance() ? Ending::maximum_loops : Ending::completed;
}

}  // namespace slabflow::adapt
