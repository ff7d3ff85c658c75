#include "slabflow/adapt/stall.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "slabflow/adapt/amplification.h"
#include "slabflow/adapt/stopping.h"

namespace slabflow::adapt {
namespace {

/// One goal in one loop.
struct Stage {
  int loop;
  double unknowns;
  const GoalRow* row;
};
using History = std::vector<Stage>;

/// An obstacle ends a run once it is this share of the error. Until then the answer still improves.
constexpr double dominant_share = 0.25;
/// An estimate does not fall if it has not halved over so many loops and such a growth.
constexpr int patient_loops = 8;
constexpr double patient_growth = 200;

/// A goal is taken for zero if it has stayed within its bound while that fell below its earlier
/// size by the first factor, or by the second once loops have so many unknowns.
constexpr double sure_fall = 1e6;
constexpr double likely_fall = 1e3;
constexpr double costly_unknowns = 3e5;

double error_of(const GoalRow& row) { return row.evidence->sizes + row.evidence->doubt / 2; }

History history_of(std::size_t goal, const std::vector<LoopRow>& rows) {
  History history;
  for (const LoopRow& row : rows)
    history.push_back({row.loop, row.flow_unknowns.value_or(0) + row.transport_unknowns.value_or(0),
                       &row.goals.at(goal)});
  return history;
}

/// One loop alone may be chance.
template <typename Condition>
bool holds_in_last(std::ptrdiff_t loops, const History& history, const Condition& holds) {
  return history.end() - history.begin() >= loops &&
         std::all_of(history.end() - loops, history.end(),
                     [&](const Stage& stage) { return stage.row->evidence && holds(*stage.row); });
}

bool is_blocked_by(double Evidence::*obstacle, const problem::Goal& goal, const History& history) {
  return holds_in_last(2, history, [&](const GoalRow& row) {
    const double size = *row.evidence.*obstacle;
    return 2 * size > tolerance(goal, row.goal) && size > dominant_share * error_of(row);
  });
}

/// As on meshes that keep a symmetry.
bool is_zero_to_rounding(const problem::Goal& goal, const History& history) {
  return goal.tolerance == 0 && holds_in_last(3, history, [](const GoalRow& row) {
           return std::abs(row.goal) + std::abs(*row.estimate) < 10 * row.evidence->noise;
         });
}

/// As on those that do not.
bool tends_to_zero(const problem::Goal& goal, const History& history) {
  if (goal.tolerance > 0 || goal.is_error() || !history.back().row->error_bound) return false;
  double largest = 0;
  for (auto stage = history.rbegin(); stage != history.rend(); ++stage) {
    if (!stage->row->error_bound) continue;
    if (std::abs(stage->row->goal) > *stage->row->error_bound) break;
    largest = std::max(largest, std::abs(stage->row->goal) + 2 * stage->row->shares);
  }
  if (largest > 0 && is_blocked_by(&Evidence::noise, goal, history)) return true;
  return largest > (history.back().unknowns < costly_unknowns ? sure_fall : likely_fall) *
                       *history.back().row->error_bound;
}

/// The latest loop that is far enough back to judge by, if no loop since has halved its error.
const Stage* start_of_plateau(const History& history) {
  const Stage& last = history.back();
  double least = error_of(*last.row);
  for (auto stage = history.rbegin(); stage != history.rend() && stage->row->evidence; ++stage) {
    if (last.loop - stage->loop >= patient_loops &&
        last.unknowns >= patient_growth * stage->unknowns)
      return least > error_of(*stage->row) / 2 ? &*stage : nullptr;
    least = std::min(least, error_of(*stage->row));
  }
  return nullptr;
}

/// Whether the flow has amplified errors too much for a bound, while finer meshes gained nothing.
bool stays_amplified(const History& history) {
  constexpr double patient_growth_in_chaos = 20;
  constexpr int patient_loops_in_chaos = 3;
  const Stage& last = history.back();
  for (auto stage = history.rbegin(); stage != history.rend(); ++stage) {
    if (!stage->row->evidence || stage->row->evidence->unresolved != beyond_linear) break;
    if (last.loop - stage->loop >= patient_loops_in_chaos &&
        last.unknowns >= patient_growth_in_chaos * stage->unknowns)
      return error_of(*last.row) > error_of(*stage->row) / 2;
  }
  return false;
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

/// They share their evidence, so the one whose own error is furthest from its tolerance comes
/// first.
std::vector<std::size_t> unmet_goals(const problem::Problem& problem, const LoopRow& row) {
  std::vector<std::size_t> unmet;
  for (std::size_t i = 0; i < problem.goals.size(); ++i)
    if (misses_tolerance(problem.goals[i], row.goals.at(i))) unmet.push_back(i);
  const auto slack = [&](std::size_t i) {
    const GoalRow& goal = row.goals[i];
    return goal.shares > 0 ? tolerance(problem.goals[i], goal.goal) / goal.shares : HUGE_VAL;
  };
  std::stable_sort(unmet.begin(), unmet.end(),
                   [&](std::size_t a, std::size_t b) { return slack(a) < slack(b); });
  return unmet;
}

std::string subject(const problem::Goal& goal) {
  return goal.name.empty() ? "the goal" : "the goal '" + goal.name + "'";
}

std::optional<std::string> obstacle(const problem::Problem& problem, const problem::Goal& goal,
                                    const History& history) {
  const Evidence& last = *history.back().row->evidence;
  if (tends_to_zero(goal, history))
    return fmt::format(
        "stopped because {} is zero to within {:.1e}, so that no relative tolerance can be met. "
        "Give an absolute {}/Tolerance",
        subject(goal), *history.back().row->error_bound, goal.section());
  if (is_blocked_by(&Evidence::noise, goal, history))
    return fmt::format(
        "stopped because rounding and the linear solves change {} by about {:.1e}, which "
        "more loops would not reduce. {}",
        subject(goal), last.noise,
        problem.solver.tolerance ? "Lower Solver/Tolerance" : "Ask for less accuracy");
  if (is_blocked_by(&Evidence::stuck_in_space, goal, history))
    return fmt::format(
        "stopped because the cells at {} are at the deepest level, and still hold more error than "
        "the tolerance. The solution is singular there: round off the corner or smooth the data{}",
        place_of(problem, last),
        goal.is_extreme() ? ", or leave that place out by " + goal.section() + "/Weight" : "");
  if (is_blocked_by(&Evidence::stuck_in_time, goal, history))
    return fmt::format(
        "stopped because the time steps at t = {:.6g} are as short as rounding allows, and still "
        "hold more error than the tolerance. Let the data change less abruptly there",
        last.time);
  if (stays_amplified(history))
    return fmt::format(
        "stopped because the flow amplifies errors so fast that no error bound of {} is possible, "
        "as in chaotic flow. Shorten End time, or lower the Reynolds number",
        subject(goal));
  if (const Stage* start = start_of_plateau(history))
    return fmt::format(
        "stopped because the estimate{} has not fallen since loop {}. The largest errors are at "
        "{}{}. "
        "The goal may be infinite: smooth the data there",
        goal.name.empty() ? "" : " of " + subject(goal), start->loop, place_of(problem, last),
        problem.is_steady() ? "" : fmt::format(" and at t = {:.6g}", last.time));
  return {};
}

}  // namespace

std::optional<std::string> stall_after(const problem::Problem& problem,
                                       const std::vector<LoopRow>& rows) {
  if (rows.empty() || !rows.back().evidence) return {};
  std::optional<std::string> of_zero;
  bool may_go_on = false;
  for (const std::size_t i : unmet_goals(problem, rows.back())) {
    const problem::Goal& goal = problem.goals[i];
    const History history = history_of(i, rows);
    if (is_zero_to_rounding(goal, history)) {
      of_zero = fmt::format(
          "stopped because {} is zero to rounding, so that no relative tolerance can be met. Give "
          "an absolute {}/Tolerance",
          subject(goal), goal.section());
      continue;
    }
    if (auto reason = obstacle(problem, goal, history)) return reason;
    may_go_on = true;
  }
  return may_go_on ? std::nullopt : of_zero;
}

}  // namespace slabflow::adapt
