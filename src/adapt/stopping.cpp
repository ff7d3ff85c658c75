#include "slabflow/adapt/stopping.h"

#include <algorithm>
#include <cmath>

#include "slabflow/adapt/evidence.h"
#include "slabflow/adapt/stall.h"
#include "slabflow/support/assertion.h"

namespace slabflow::adapt {
namespace {

using Rows = std::vector<LoopRow>;

/// Beyond this q, the error can be any multiple of the estimate...
constexpr double most_unresolved = 0.1;
/// ...unless the indicators have fallen by this factor in each of so many loops, as they do where
/// a jump of the solution meets one of the dual at all levels.
constexpr double clear_fall = 1.2;
constexpr int convincing_loops = 3;
/// Indicators within this multiple of the noise say that the solution is exact.
constexpr double at_noise = 100;
/// The limits of the sums of two geometric series, in units of their last term.
constexpr double most_by_sizes = 4;
constexpr double most_by_steps = 10;

double sum_of_shares(const problem::Problem& problem, const LoopRow& row) {
  const bool flow_has_two_shares = row.eta_flow && is_in_goal_units(problem, Part::flow);
  return std::abs(row.eta_space.value_or(0)) + std::abs(row.eta_time.value_or(0)) +
         std::abs((flow_has_two_shares ? row.flow_indicator : row.eta_flow).value_or(0));
}

double doubts_of(const LoopRow& row) {
  return row.evidence ? row.evidence->doubt + row.evidence->noise : 0;
}

bool is_resolved(const Rows& rows) {
  const Evidence last = rows.back().evidence.value_or(Evidence());
  if (last.unresolved <= most_unresolved || last.sizes <= at_noise * last.noise) return true;
  const auto does_not_fall = [](const LoopRow& before, const LoopRow& after) {
    return !before.evidence || !after.evidence ||
           before.evidence->sizes < clear_fall * after.evidence->sizes;
  };
  return rows.back().loop > convincing_loops &&
         std::adjacent_find(rows.end() - 1 - convincing_loops, rows.end(), does_not_fall) ==
             rows.end();
}

/// The change of goal + estimate into a row is that of what the estimate misses.
double moved(const Rows::const_iterator& row) {
  return (*row->goal + *row->estimate) - (*row[-1].goal + *row[-1].estimate);
}

/// What the estimate still misses, if that falls as the indicators do, or as its own changes do.
double missed_by_history(const Rows& rows) {
  SLABFLOW_ASSERT(rows.size() >= 2);
  const auto last = rows.end() - 1;
  const double step = moved(last);
  if (step == 0) return 0;
  double steps_left = 1;
  if (last->evidence && last[-1].evidence) {
    const double fall = std::abs(last[-1].evidence->sizes - last->evidence->sizes);
    if (last->evidence->sizes > fall)
      steps_left = std::min(most_by_sizes, last->evidence->sizes / fall);
  }
  if (rows.size() > 2) {
    const double ratio = step / moved(last - 1);
    if (ratio > 0 && ratio < clear_fall)
      steps_left = std::max(steps_left, ratio / std::max(1 - ratio, ratio / most_by_steps));
  }
  return steps_left * std::abs(step);
}

}  // namespace

void complete_stored_rows(const problem::Problem& problem, Rows& rows) {
  for (LoopRow& row : rows) {
    if (!row.goal || !row.goals.empty()) continue;
    GoalRow& goal = row.goals.emplace_back();
    goal = {problem.goals.front().label(), *row.goal, row.error, row.estimate, row.error_bound};
    goal.shares = sum_of_shares(problem, row);
    goal.evidence = row.evidence;
  }
}

double estimated_bound(const problem::Problem& problem, const LoopRow& row) {
  int degree = 2;
  if (problem.transport) degree = std::max(degree, problem.transport->discretisation.degree);
  if (problem.solves_flow()) degree = std::max(degree, problem.flow.discretisation.degree);
  return (degree + 2) / 2. * sum_of_shares(problem, row) + doubts_of(row);
}

std::optional<double> error_bound(const problem::Problem& problem, const Rows& rows) {
  SLABFLOW_ASSERT(!rows.empty());
  const LoopRow& row = rows.back();
  if (problem.leading_goal().is_error()) return row.error;
  if (rows.size() < 2 || !row.estimate || !is_resolved(rows)) return {};
  return std::max(estimated_bound(problem, row),
                  sum_of_shares(problem, row) + missed_by_history(rows) + doubts_of(row));
}

double tolerance(const problem::Problem& problem, const LoopRow& row) {
  return std::max(problem.leading_goal().tolerance,
                  problem.leading_goal().relative_tolerance * std::abs(row.goal.value_or(0)));
}

std::optional<Ending> ending_after(const problem::Problem& problem,
                                   const std::vector<LoopRow>& rows) {
  if (rows.empty()) return {};
  const LoopRow& row = rows.back();
  const bool has_tolerance = problem.leading_goal().has_tolerance();
  if (has_tolerance && row.error_bound && *row.error_bound <= tolerance(problem, row))
    return Ending::converged;
  if (stall_after(problem, rows)) return Ending::stalled;
  if (row.loop < problem.adaptivity.maximum_loops) return {};
  return has_tolerance ? Ending::maximum_loops : Ending::completed;
}

}  // namespace slabflow::adapt
