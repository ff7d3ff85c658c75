#include "slabflow/adapt/error_bound.h"

#include <algorithm>
#include <cmath>

#include "slabflow/adapt/amplification.h"
#include "slabflow/support/assertion.h"

namespace slabflow::adapt {
namespace {

/// One goal through the loops.
using History = std::vector<const GoalRow*>;

/// Beyond this q, the error can be any multiple of the estimate...
constexpr double most_unresolved = 0.1;
/// ...unless the indicators have fallen by this factor in each of so many loops, as they do where
/// a jump of the solution meets one of the dual at all levels.
constexpr double clear_fall = 1.2;
constexpr std::ptrdiff_t convincing_loops = 3;
/// A dual for several numbers changes from loop to loop, so its indicators fall less steadily.
constexpr double overall_fall = 10;
/// Indicators within this multiple of the noise say that the solution is exact.
constexpr double at_noise = 100;
/// The limits of the sums of two geometric series, in units of their last term.
constexpr double most_by_sizes = 4;
constexpr double most_by_steps = 10;
/// A curve's error passes through zero, so each time takes the largest within this part of the
/// curve's length, and that of its neighbours.
constexpr double neighbourhood = 0.02;

double factor_of_shares(const problem::Problem& problem) {
  int degree = 2;
  if (problem.transport) degree = std::max(degree, problem.transport->discretisation.degree);
  if (problem.solves_flow()) degree = std::max(degree, problem.flow.discretisation.degree);
  return (degree + 2) / 2.;
}

double doubts_of(const GoalRow& row) {
  return row.evidence ? row.evidence->doubt + row.evidence->noise : 0;
}

bool is_resolved(const problem::Problem& problem, const History& history) {
  const Evidence last = history.back()->evidence.value_or(Evidence());
  if (last.unresolved == beyond_linear) return false;
  if (last.unresolved <= most_unresolved || last.sizes <= at_noise * last.noise) return true;
  if (history.end() - history.begin() <= convincing_loops) return false;
  const auto was_far_larger = [&](const GoalRow* row) {
    return row->evidence && row->evidence->sizes > overall_fall * last.sizes;
  };
  if (problem.solves_for_error() &&
      std::any_of(history.begin(), history.end() - convincing_loops, was_far_larger))
    return true;
  const auto does_not_fall = [](const GoalRow* before, const GoalRow* after) {
    return !before->evidence || !after->evidence ||
           before->evidence->sizes < clear_fall * after->evidence->sizes;
  };
  return std::adjacent_find(history.end() - 1 - convincing_loops, history.end(), does_not_fall) ==
         history.end();
}

double corrected(const CurvePoint& point) { return point.value + point.estimate.value_or(0); }

/// The change of goal + estimate is that of what the estimate misses. Of a curve, it is the size of
/// the largest.
double moved(const GoalRow& before, const GoalRow& after) {
  SLABFLOW_ASSERT(before.curve.size() == after.curve.size());
  if (after.curve.empty()) return (after.goal + *after.estimate) - (before.goal + *before.estimate);
  double largest = 0;
  for (std::size_t k = 0; k < after.curve.size(); ++k)
    largest = std::max(largest, std::abs(corrected(after.curve[k]) - corrected(before.curve[k])));
  return largest;
}

/// How many such changes are still to come, if they fall as the indicators do, or as they have.
double steps_left(const History& history) {
  SLABFLOW_ASSERT(history.size() >= 2);
  const GoalRow& last = *history.back();
  const GoalRow& before = *history.end()[-2];
  double steps = 1;
  if (last.evidence && before.evidence) {
    const double fall = std::abs(before.evidence->sizes - last.evidence->sizes);
    if (last.evidence->sizes > fall) steps = std::min(most_by_sizes, last.evidence->sizes / fall);
  }
  if (history.size() > 2) {
    const double ratio = moved(before, last) / moved(*history.end()[-3], before);
    if (ratio > 0 && ratio < clear_fall)
      steps = std::max(steps, ratio / std::max(1 - ratio, ratio / most_by_steps));
  }
  return steps;
}

void widen_by_neighbours(const std::vector<double>& bounds, std::vector<CurvePoint>& curve) {
  const double reach = neighbourhood * curve.back().time;
  auto first = curve.begin();
  auto last = curve.begin();
  for (auto point = curve.begin(); point != curve.end(); ++point) {
    while (point - first > 1 && first->time < point->time - reach) ++first;
    while (last != curve.end() && (last - point <= 1 || last->time <= point->time + reach)) ++last;
    point->error_bound = *std::max_element(bounds.begin() + (first - curve.begin()),
                                           bounds.begin() + (last - curve.begin()));
  }
}

void set_bound(const problem::Problem& problem, const problem::Goal& goal, const History& history,
               GoalRow& row) {
  if (goal.is_error()) row.error_bound = row.error;
  if (goal.is_error() || history.size() < 2 || !row.estimate || !is_resolved(problem, history))
    return;
  const GoalRow& before = *history.end()[-2];
  const double steps = steps_left(history);
  const auto bound = [&](double shares, double step) {
    return std::max(factor_of_shares(problem) * shares, shares + steps * std::abs(step)) +
           doubts_of(row);
  };
  if (row.curve.empty()) {
    // A norm of the error corrects nothing.
    row.error_bound =
        bound(row.shares, goal.type == problem::Goal::Type::field ? 0 : moved(before, row));
    return;
  }
  std::vector<double> bounds(row.curve.size());
  for (std::size_t k = 0; k < bounds.size(); ++k)
    bounds[k] = bound(row.curve[k].shares, corrected(row.curve[k]) - corrected(before.curve[k]));
  widen_by_neighbours(bounds, row.curve);
  row.error_bound = *std::max_element(bounds.begin(), bounds.end());
}

}  // namespace

double estimated_bound(const problem::Problem& problem, const GoalRow& row) {
  return factor_of_shares(problem) * row.shares + doubts_of(row);
}

void set_error_bounds(const problem::Problem& problem, std::vector<LoopRow>& rows) {
  SLABFLOW_ASSERT(!rows.empty());
  LoopRow& last = rows.back();
  for (std::size_t i = 0; i < last.goals.size(); ++i) {
    History history(rows.size());
    for (std::size_t n = 0; n < rows.size(); ++n) history[n] = &rows[n].goals.at(i);
    set_bound(problem, problem.goals[i], history, last.goals[i]);
  }
  if (!last.goals.empty()) last.error_bound = last.goals[problem.leading_index()].error_bound;
}

}  // namespace slabflow::adapt
