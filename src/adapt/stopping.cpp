#include "slabflow/adapt/stopping.h"

#include <algorithm>
#include <cmath>

namespace slabflow::adapt {

double estimated_bound(const problem::Problem& problem, const LoopRow& row) {
  int degree = 2;
  if (problem.transport) degree = std::max(degree, problem.transport->discretisation.degree);
  if (problem.solves_flow()) degree = std::max(degree, problem.flow.discretisation.degree);
  return (degree + 2) / 2. *
         (std::abs(row.eta_space.value_or(0)) + std::abs(row.eta_time.value_or(0)) +
          std::abs(row.eta_flow.value_or(0)));
}

std::optional<double> error_bound(const problem::Problem& problem,
                                  const std::vector<LoopRow>& rows) {
  const LoopRow& row = rows.back();
  if (problem.goal.is_error()) return row.error;
  if (rows.size() < 2 || !row.estimate) return {};
  const LoopRow& before = rows[rows.size() - 2];
  const double moved = std::abs((*row.goal + *row.estimate) - (*before.goal + *before.estimate));
  return std::max(estimated_bound(problem, row), moved);
}

double tolerance(const problem::Problem& problem, const LoopRow& row) {
  return std::max(problem.goal.tolerance,
                  problem.goal.relative_tolerance * std::abs(row.goal.value_or(0)));
}

std::optional<Ending> ending_after(const problem::Problem& problem,
                                   const std::vector<LoopRow>& rows) {
  if (rows.empty()) return {};
  const LoopRow& row = rows.back();
  const bool has_tolerance = problem.goal.has_tolerance();
  if (has_tolerance && row.error_bound && *row.error_bound <= tolerance(problem, row))
    return Ending::converged;
  if (row.loop < problem.adaptivity.maximum_loops) return {};
  return has_tolerance ? Ending::maximum_loops : Ending::completed;
}

}  // namespace slabflow::adapt
