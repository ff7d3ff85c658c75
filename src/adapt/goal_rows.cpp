#include "slabflow/adapt/goal_rows.h"

#include <algorithm>
#include <cmath>

namespace slabflow::adapt {
namespace {

void set_true_errors(const problem::Goal& goal, gauge::Gauge& readings, GoalRow& row) {
  const bool is_field = goal.type == problem::Goal::Type::field;
  if (goal.is_error()) row.error = row.goal;
  if (goal.reference_value) row.error = *goal.reference_value - row.goal;
  if (row.error && !goal.is_curve() && !is_field) return;

  const std::vector<double> exact = readings.exact_values();
  double largest = 0;
  for (std::size_t k = 0; k < exact.size(); ++k) {
    const double error = exact[k] - readings.values[k];
    if (goal.is_curve()) row.curve[k].error = error;
    if (std::abs(error) > std::abs(largest)) largest = error;
  }
  if (!exact.empty() && (!row.error || is_field)) row.error = largest;
}

}  // namespace

std::vector<GoalRow> read_goals(const problem::Problem& problem, const gauge::GoalSet& goals) {
  std::vector<GoalRow> rows;
  for (const auto& [number, readings] : goals.entries()) {
    const problem::Goal& goal = problem.goals[rows.size()];
    GoalRow& row = rows.emplace_back(GoalRow{goal.label(), number->values.front()});
    if ((goal.is_curve() || goal.is_extreme()) && !problem.is_steady())
      row.time = number->times.front();
    row.place = number->place_of(0);
    for (std::size_t k = 0; k < goal.curve_times.size(); ++k)
      row.curve.push_back({goal.curve_times[k], readings->values[k]});
    set_true_errors(goal, *readings, row);
  }
  return rows;
}

const gauge::Deviation& read_deviations(const gauge::Gauge& readings, GoalRow& row) {
  const gauge::Deviation* largest = &readings.deviations.front();
  for (std::size_t k = 0; k < readings.deviations.size(); ++k) {
    const gauge::Deviation& deviation = readings.deviations[k];
    if (std::abs(deviation.sum()) > std::abs(largest->sum())) largest = &deviation;
    row.shares = std::max(row.shares, deviation.size());
    if (row.curve.empty()) continue;
    row.curve[k].estimate = deviation.sum();
    row.curve[k].shares = deviation.size();
  }
  row.estimate = largest->sum();
  return *largest;
}

estimate::Estimate as_estimate(const problem::Problem& problem, const gauge::Deviation& deviation) {
  const auto& [space, time, flow_space, flow_time] = deviation.shares;
  if (!problem.solves_flow()) return {space, time, {}, {}};
  const double size = std::abs(flow_space) + std::abs(flow_time);
  if (!problem.transport) return {flow_space, flow_time, {}, size};
  return {space, time, flow_space + flow_time, size};
}

void compare_sensitivities(const LoopRow& before, LoopRow& row) {
  for (std::size_t goal = 0; goal < before.goals.size(); ++goal) {
    const std::vector<Sensitivity>& earlier = before.goals[goal].sensitivities;
    std::vector<Sensitivity>& now = row.goals.at(goal).sensitivities;
    for (std::size_t i = 0; i < std::min(earlier.size(), now.size()); ++i)
      now[i].change = now[i].value - earlier[i].value;
  }
}

}  // namespace slabflow::adapt
