#include "slabflow/cli/wording.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace slabflow::cli {
namespace {

struct Cell {
  const char* upper_heading;
  const char* lower_heading;
  int width;
  std::string text;
};

std::string shown(const char* format, std::optional<double> value) {
  return value ? fmt::format(fmt::runtime(format), *value) : "-";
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
  if (goal.is_error()) {
    all.push_back({"", "error", 11, shown("{:.3e}", row.goal)});
    if (has_estimate) all.push_back({"", "estimate", 11, shown("{:.3e}", row.estimate)});
  } else if (has_goal) {
    all.push_back({"", "goal", 15, shown("{:.7e}", row.goal)});
    if (has_estimate) all.push_back({"error", "bound", 10, shown("{:.2e}", row.error_bound)});
    if (has_error) all.push_back({"true", "error", 10, shown("{:.2e}", row.error)});
  }
  if (has_estimate && (has_error || goal.is_error()))
    all.push_back({"effect-", "ivity", 9, shown("{:#.3g}", row.effectivity)});
  all.push_back({"", "seconds", 9, fmt::format("{:.2f}", row.seconds)});
  return all;
}

template <typename Part>
std::string line(const std::vector<Cell>& cells, Part Cell::*part) {
  std::string text;
  for (const Cell& cell : cells)
    text += fmt::format("{}{:>{}}", text.empty() ? "" : " ", cell.*part, cell.width);
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

}  // namespace

std::string opening_line(const problem::Problem& problem) {
  const problem::Goal& goal = problem.leading_goal();
  std::string text = fmt::format("{}: {}D{}{}, goal '{}'", problem.name, problem.dim,
                                 problem.mesh.radial >= 0 ? ", axisymmetric" : "",
                                 problem.is_steady() ? ", steady" : "", goal.type_name);
  if (goal.tolerance > 0) text += fmt::format(", tolerance {:g}", goal.tolerance);
  if (goal.relative_tolerance > 0)
    text += fmt::format(", relative tolerance {:g}", goal.relative_tolerance);
  return text;
}

std::string table_heading(const problem::Problem& problem) {
  const std::vector<Cell> all = cells(problem, {});
  return line(all, &Cell::upper_heading) + "\n" + line(all, &Cell::lower_heading);
}

std::string table_row(const problem::Problem& problem, const adapt::LoopRow& row) {
  return line(cells(problem, row), &Cell::text);
}

std::string with_error_bar(double value, std::optional<double> bound) {
  if (!bound) return fmt::format("{:.8g} (no error bound)", value);
  const double known = std::floor(std::log10(std::abs(value))) - std::floor(std::log10(*bound));
  const int digits = std::isnan(known) ? 3 : static_cast<int>(std::clamp(known + 3, 3., 16.));
  return fmt::format("{:#.{}g} +- {:.2e}", value, digits, *bound);
}

std::string answer(const problem::Problem& problem, const adapt::LoopRow& row) {
  if (!row.goal) return "";
  if (problem.leading_goal().is_error())
    return fmt::format("{} = {:.3e}", problem.leading_goal().type_name, *row.goal);
  const std::string& quantity = problem.leading_goal().quantity.text;
  return problem.leading_goal().type_name + (quantity.empty() ? "" : " of " + quantity) + " = " +
         with_error_bar(*row.goal, row.error_bound);
}

}  // namespace slabflow::cli
