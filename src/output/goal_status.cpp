#include "slabflow/output/goal_status.h"

#include <cmath>
#include <tuple>

#include "slabflow/adapt/stopping.h"
#include "slabflow/support/assertion.h"

namespace slabflow::output {

std::optional<bool> is_met(const problem::Goal& goal, const adapt::GoalRow& row) {
  if (!goal.has_tolerance()) return {};
  return !adapt::misses_tolerance(goal, row);
}

std::optional<double> effectivity(const adapt::GoalRow& row) {
  if (!row.estimate || !row.error || !std::isfinite(*row.estimate / *row.error)) return {};
  return *row.estimate / *row.error;
}

adapt::LoopRow for_leading_goal(const problem::Problem& problem, adapt::LoopRow row) {
  if (row.goals.size() < 2) return row;
  SLABFLOW_ASSERT(row.goals.size() == problem.goals.size());
  const adapt::GoalRow& leading = row.goals[problem.leading_index()];
  auto columns = std::tie(row.goal, row.error, row.estimate, row.error_bound);
  const auto figures = std::tie(leading.goal, leading.error, leading.estimate, leading.error_bound);
  if (columns == figures) return row;
  columns = figures;
  row.effectivity = effectivity(leading);
  row.eta_space = row.eta_time = row.eta_flow = std::nullopt;
  return row;
}

}  // namespace slabflow::output
