#include "slabflow/cli/goal_listing.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <vector>

#include "slabflow/adapt/stopping.h"
#include "slabflow/cli/goal_wording.h"
#include "slabflow/cli/text_columns.h"
#include "slabflow/output/goal_status.h"
#include "slabflow/output/goal_tables.h"
#include "slabflow/support/assertion.h"

namespace slabflow::cli {
namespace {

using adapt::GoalRow;
using problem::Goal;

/// "t = 0.5, (0.25, 1)", or the part of it that the goal has.
std::string time_and_place(const problem::Problem& problem, const GoalRow& row) {
  std::vector<std::string> parts;
  if (row.time && !problem.is_steady()) parts.push_back(fmt::format("t = {:.6g}", *row.time));
  if (const auto& place = row.place) {
    parts.push_back(
        fmt::format("({:.5g})", fmt::join(place->begin(), place->begin() + problem.dim, ", ")));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string kind_of(const Goal& goal) {
  if (goal.is_curve()) return definition(goal) + ", peak";
  const bool is_field = goal.type == Goal::Type::field;
  return definition(goal) + (is_field ? ", norm" : "") +
         (goal.at_final_time && !goal.is_error() ? ", final" : "");
}

/// A minus sign stands out to the left, so that the digits line up.
std::string with_room_for_sign(const std::string& number) {
  return number.front() == '-' ? number : ' ' + number;
}

std::vector<std::string> goal_cells(const problem::Problem& problem, const Goal& goal,
                                    const GoalRow& row) {
  const std::optional<bool> met = output::is_met(goal, row);
  const char* const verdict = met.value_or(false) ? "met" : "not met";
  return {goal.label(),
          kind_of(goal),
          with_room_for_sign(goal.is_error() ? fmt::format("{:.3e}", row.goal)
                                             : with_error_bar(row.goal, row.error_bound)),
          met ? fmt::format("{:.2e} {}", adapt::tolerance(goal, row.goal), verdict) : "",
          row.error && !goal.is_error() ? fmt::format("{: .2e}", *row.error) : "",
          time_and_place(problem, row),
          row.curve.empty() ? "" : output::curve_file(goal.name)};
}

std::string goals_with_legend(const problem::Problem& problem, const std::vector<GoalRow>& rows) {
  output::Table table{{"goal", "what", " value", "tolerance", " true error", "at", "curve"}};
  bool bounds_curve = false, bounds_field = false, has_place = false;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Goal& goal = problem.goals[i];
    table.push_back(goal_cells(problem, goal, rows[i]));
    bounds_curve = bounds_curve || (rows[i].error_bound && goal.is_curve());
    bounds_field = bounds_field || (rows[i].error_bound && goal.type == Goal::Type::field);
    has_place = has_place || !time_and_place(problem, rows[i]).empty();
  }
  std::string text = aligned(table);
  if (bounds_curve) text += "\nA curve's value is its peak, and its bound holds at every time.";
  if (bounds_field)
    text += "\nA field's value is its L2 norm, and its bound is that of its error's L2 norm.";
  if (has_place) text += "\nTimes and places have no error bar.";
  return text;
}

std::string sensitivities_with_legend(const std::vector<GoalRow>& rows) {
  output::Table table{{"goal", "by", " derivative", " relative", " change since the loop before"}};
  for (const GoalRow& row : rows) {
    for (const adapt::Sensitivity& by : row.sensitivities) {
      const double relative = by.at * by.value / row.goal;
      table.push_back({row.name, fmt::format("{} = {:g}", by.constant, by.at),
                       fmt::format("{: .4e}", by.value),
                       std::isfinite(relative) ? fmt::format("{: #.3g}", relative) : " -",
                       by.change ? fmt::format("{: .1e}", *by.change) : " -"});
    }
  }
  if (table.size() == 1) return "";
  return aligned(table) +
         "\nSensitivities have no error bar. The relative one is constant * derivative / goal.";
}

}  // namespace

std::string goal_listing(const problem::Problem& problem, const adapt::LoopRow& row) {
  if (row.goals.empty()) return "";
  SLABFLOW_ASSERT(row.goals.size() == problem.goals.size());
  const std::string sensitivities = sensitivities_with_legend(row.goals);
  if (!sensitivities.empty()) return goals_with_legend(problem, row.goals) + "\n\n" + sensitivities;
  const bool is_lone_number = row.goals.size() == 1 && problem.goals.front().is_plain();
  return is_lone_number ? "" : goals_with_legend(problem, row.goals);
}

}  // namespace slabflow::cli
