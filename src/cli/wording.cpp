#include "slabflow/cli/wording.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "slabflow/adapt/stopping.h"
#include "slabflow/cli/text_columns.h"
#include "slabflow/output/goal_status.h"

namespace slabflow::cli {
namespace {

struct Cell {
  std::string upper_heading;
  std::string lower_heading;
  std::size_t width;
  std::string text;
};

std::string shown(const char* format, std::optional<double> value) {
  return value ? fmt::format(fmt::runtime(format), *value) : "-";
}

Cell goal_cell(const problem::Goal& goal, const adapt::LoopRow& row) {
  const std::size_t name_width = display_width(goal.name) + 1;
  if (goal.is_error())
    return {goal.name, "error", std::max<std::size_t>(11, name_width), shown("{:.3e}", row.goal)};
  const char* const kind = goal.type == problem::Goal::Type::field ? "norm of" : "";
  return {goal.is_curve() ? "peak of" : kind, goal.label(), std::max<std::size_t>(15, name_width),
          shown("{:.7e}", row.goal)};
}

/// The goal whose bound is the largest multiple of its tolerance, and that multiple. A goal without
/// a bound is the furthest, unless none has one.
std::vector<Cell> furthest_goal_cells(const problem::Problem& problem, const adapt::LoopRow& row) {
  Cell name{"furthest", "goal", 9, "-"};
  for (const problem::Goal& goal : problem.goals)
    if (goal.has_tolerance()) name.width = std::max(name.width, display_width(goal.name) + 1);
  std::optional<double> largest;
  const std::string* unbounded = nullptr;
  for (std::size_t i = 0; i < row.goals.size(); ++i) {
    const problem::Goal& goal = problem.goals.at(i);
    if (!goal.has_tolerance()) continue;
    if (const std::optional<double> bound = row.goals[i].error_bound) {
      const double ratio = *bound == 0 ? 0 : *bound / adapt::tolerance(goal, row.goals[i].goal);
      if (largest && ratio <= *largest) continue;
      largest = ratio;
      name.text = goal.name;
    } else if (unbounded == nullptr) {
      unbounded = &goal.name;
    }
  }
  if (largest && unbounded != nullptr) {
    name.text = *unbounded;
    largest.reset();
  }
  return {name, {"bound /", "tolerance", 10, shown("{:.3g}", largest)}};
}

std::vector<Cell> cells(const problem::Problem& problem, const adapt::LoopRow& row) {
  const problem::Goal& goal = problem.leading_goal();
  const bool has_goal = goal.type != problem::Goal::Type::none;
  const bool has_estimate =
      has_goal && problem.adaptivity.weights != problem::Adaptivity::Weights::none;
  const bool reads_flow = goal.quantity.reads_flow() || goal.type == problem::Goal::Type::flow_rate;
  const bool has_error =
      has_goal && (goal.reference_value || (reads_flow && problem.flow.exact_velocity) ||
                   (problem.transport && problem.transport->exact_solution));

  std::vector<Cell> all{{"", "loop", 4, std::to_string(row.loop)}};
  if (problem.solves_flow()) {
    if (!problem.has_steady_flow())
      all.push_back({"flow", "slabs", 7, shown("{:.0f}", row.flow_slabs)});
    all.push_back({"flow", "unknowns", 10, shown("{:.0f}", row.flow_unknowns)});
  }
  if (problem.transport) {
    if (!problem.is_steady())
      all.push_back({"transport", "slabs", 10, shown("{:.0f}", row.transport_slabs)});
    all.push_back({"transport", "unknowns", 11, shown("{:.0f}", row.transport_unknowns)});
  }
  if (!has_goal && problem.flow.exact_velocity)
    all.push_back({"flow", "error", 11, shown("{:.3e}", row.flow_error)});
  if (has_goal) all.push_back(goal_cell(goal, row));
  if (goal.is_error()) {
    if (has_estimate) all.push_back({"", "estimate", 11, shown("{:.3e}", row.estimate)});
  } else if (has_goal) {
    if (has_estimate) all.push_back({"error", "bound", 10, shown("{:.2e}", row.error_bound)});
    if (has_error) all.push_back({"true", "error", 10, shown("{:.2e}", row.error)});
  }
  if (has_estimate && (has_error || goal.is_error()))
    all.push_back({"effect-", "ivity", 9, shown("{:#.3g}", row.effectivity)});
  if (problem.goals.size() > 1 && problem.has_tolerance())
    for (const Cell& cell : furthest_goal_cells(problem, row)) all.push_back(cell);
  all.push_back({"", "seconds", 9, fmt::format("{:.2f}", row.seconds)});
  return all;
}

std::string line(const std::vector<Cell>& cells, std::string Cell::*part) {
  std::string text;
  for (const Cell& cell : cells)
    text += fmt::format("{}{:>{}}", text.empty() ? "" : " ", cell.*part, cell.width);
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

}  // namespace

std::string opening_line(const problem::Problem& problem) {
  std::string text = fmt::format("{}: {}D{}{}, ", problem.name, problem.dim,
                                 problem.mesh.radial >= 0 ? ", axisymmetric" : "",
                                 problem.is_steady() ? ", steady" : "");
  if (problem.goals.size() > 1) {
    std::vector<std::string> names;
    names.reserve(problem.goals.size());
    for (const problem::Goal& goal : problem.goals) names.push_back(goal.name);
    return text + fmt::format("goals '{}'", fmt::join(names, "', '"));
  }
  const problem::Goal& goal = problem.goals.front();
  text += fmt::format("goal '{}'", goal.name.empty() ? goal.type_name : goal.name);
  if (goal.tolerance > 0) text += fmt::format(", tolerance {:g}", goal.tolerance);
  if (goal.relative_tolerance > 0)
    text += fmt::format(", relative tolerance {:g}", goal.relative_tolerance);
  return text;
}

std::string note_on_probes(const problem::Problem& problem) {
  return fmt::format(
      "Output/Probes have no error bar. A goal with Type = point{} gives the same values with one.",
      problem.is_steady() ? "" : " and When = curve");
}

std::string table_heading(const problem::Problem& problem) {
  const std::vector<Cell> all = cells(problem, {});
  return line(all, &Cell::upper_heading) + "\n" + line(all, &Cell::lower_heading);
}

std::string table_row(const problem::Problem& problem, const adapt::LoopRow& row) {
  return line(cells(problem, output::for_leading_goal(problem, row)), &Cell::text);
}

}  // namespace slabflow::cli
