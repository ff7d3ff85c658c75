#include "slabflow/problem/case/curve_times.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "slabflow/problem/case/draft.h"

namespace slabflow::problem::case_file {
namespace {

constexpr int equal_steps = 200;
/// In units of the end time: closer times are one.
constexpr double rounding = 1e-12;

std::vector<double> equal_times(double end_time) {
  std::vector<double> times;
  for (int i = 1; i < equal_steps; ++i) times.push_back(end_time * i / equal_steps);
  times.push_back(end_time);
  return times;
}

}  // namespace

std::vector<double> read_curve_times(const Value& when, const Section& top, double end_time) {
  const Value list = top.section("Output")["Times"];
  if (!list.is_set()) return equal_times(end_time);
  // The notes on this key come with the rest of Output.
  const std::size_t notes = top.context().notes.size();
  const std::vector<double> given = read_times(list, top);
  top.context().notes.resize(notes);

  const double gap = rounding * end_time;
  std::vector<double> times;
  for (const double t : given) {
    if (t > (times.empty() ? 0 : times.back()) + gap)
      times.push_back(t >= end_time - gap ? end_time : t);
  }
  if (times.empty()) {
    list.refuse(fmt::format(
        "has no time after t = 0 and within the run, at which to take the curve of {}. Add some, "
        "or leave the key empty for {} equal steps.",
        when.path(), equal_steps));
  }
  return times;
}

void add_curve_times(const Problem& problem, std::map<std::string, std::string>& identity) {
  for (const Goal& goal : problem.goals) {
    if (!goal.is_curve()) continue;
    identity["Output/Times of the curves"] =
        goal.curve_times == equal_times(problem.end_time)
            ? fmt::format("{} equal steps", equal_steps)
            : fmt::to_string(fmt::join(goal.curve_times, ", "));
    return;
  }
}

void snap_curve_times(Problem& problem) {
  const std::vector<double>& breaks = problem.adaptivity.break_times;
  const double gap = rounding * problem.end_time;
  for (Goal& goal : problem.goals) {
    std::vector<double>& times = goal.curve_times;
    for (double& t : times) {
      const auto next = std::lower_bound(breaks.begin(), breaks.end(), t - gap);
      if (next != breaks.end() && *next <= t + gap) t = *next;
    }
    times.erase(std::unique(times.begin(), times.end()), times.end());
  }
}

}  // namespace slabflow::problem::case_file
