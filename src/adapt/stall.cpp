#include "slabflow/adapt/stall.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "slabflow/adapt/stopping.h"

namespace slabflow::adapt {
namespace {

using Rows = std::vector<LoopRow>;

/// An obstacle ends a run once it is this share of the error. Until then the answer still improves.
constexpr double dominant_share = 0.25;
/// An estimate does not fall if it has not halved over so many loops and such a growth.
constexpr int patient_loops = 8;
constexpr double patient_growth = 200;

double error_of(const LoopRow& row) { return row.evidence->sizes + row.evidence->doubt / 2; }

double unknowns_of(const LoopRow& row) {
  return row.flow_unknowns.value_or(0) + row.transport_unknowns.value_or(0);
}

/// One loop alone may be chance.
template <typename Condition>
bool holds_in_last(std::ptrdiff_t loops, const Rows& rows, const Condition& holds) {
  return rows.end() - rows.begin() >= loops &&
         std::all_of(rows.end() - loops, rows.end(),
                     [&](const LoopRow& row) { return row.evidence && holds(row); });
}

bool is_blocked_by(double Evidence::*obstacle, const problem::Problem& problem, const Rows& rows) {
  return holds_in_last(2, rows, [&](const LoopRow& row) {
    const double size = *row.evidence.*obstacle;
    return 2 * size > tolerance(problem, row) && size > dominant_share * error_of(row);
  });
}

bool is_zero(const problem::Problem& problem, const Rows& rows) {
  return problem.leading_goal().tolerance == 0 && holds_in_last(3, rows, [](const LoopRow& row) {
           return std::abs(*row.goal) + std::abs(*row.estimate) < 10 * row.evidence->noise;
         });
}

/// The latest loop that is far enough back to judge by, if no loop since has halved its error.
const LoopRow* start_of_plateau(const Rows& rows) {
  const LoopRow& last = rows.back();
  double least = error_of(last);
  for (auto row = rows.rbegin(); row != rows.rend() && row->evidence; ++row) {
    if (last.loop - row->loop >= patient_loops &&
        unknowns_of(last) >= patient_growth * unknowns_of(*row))
      return least > error_of(*row) / 2 ? &*row : nullptr;
    least = std::min(least, error_of(*row));
  }
  return nullptr;
}

std::string place_of(const problem::Problem& problem, const Evidence& evidence) {
  // A tiny cell beside an axis lies on it, to the reader.
  double extent = 0;
  for (const problem::CoarseCell& cell : problem.mesh.cells)
    for (const Point& node : cell.chart)
      for (const double coordinate : node) extent = std::max(extent, std::abs(coordinate));
  const auto shown = [&](double x) { return std::abs(x) < 1e-5 * extent ? 0. : x; };
  return fmt::format("({:.5g}, {:.5g}{})", shown(evidence.x), shown(evidence.y),
                     problem.dim == 3 ? fmt::format(", {:.5g}", shown(evidence.z)) : "");
}

}  // namespace

std::optional<std::string> stall_after(const problem::Problem& problem, const Rows& rows) {
  if (rows.empty() || !rows.back().evidence || !problem.leading_goal().has_tolerance()) return {};
  const Evidence& last = *rows.back().evidence;
  if (is_zero(problem, rows))
    return "stopped because the goal is zero to rounding, so that no relative tolerance can be "
           "met. Give an absolute Goal/Tolerance";
  if (is_blocked_by(&Evidence::noise, problem, rows))
    return fmt::format(
        "stopped because rounding and the linear solves change the goal by about {:.1e}, which "
        "more loops would not reduce. {}",
        last.noise, problem.solver.tolerance ? "Lower Solver/Tolerance" : "Ask for less accuracy");
  if (is_blocked_by(&Evidence::stuck_in_space, problem, rows))
    return fmt::format(
        "stopped because the cells at {} are at the deepest level, and still hold more error than "
        "the tolerance. The solution is singular there: round off the corner or smooth the data",
        place_of(problem, last));
  if (is_blocked_by(&Evidence::stuck_in_time, problem, rows))
    return fmt::format(
        "stopped because the time steps at t = {:.6g} are as short as rounding allows, and still "
        "hold more error than the tolerance. Let the data change less abruptly there",
        last.time);
  if (const LoopRow* start = start_of_plateau(rows))
    return fmt::format(
        "stopped because the estimate has not fallen since loop {}. The largest errors are at "
        "{}{}. "
        "The goal may be infinite: smooth the data there",
        start->loop, place_of(problem, last),
        problem.is_steady() ? "" : fmt::format(" and at t = {:.6g}", last.time));
  return {};
}

}  // namespace slabflow::adapt
