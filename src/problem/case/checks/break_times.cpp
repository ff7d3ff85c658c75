#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "slabflow/problem/case/checks.h"

namespace slabflow::problem::case_file {
namespace {

constexpr std::size_t most_breaks = 200;
/// In units of the end time: closer breaks are one, and a jump is measured across this gap.
constexpr double resolution = 1e-12;
constexpr double smallest_jump = 1e-9;

class JumpFinder {
 public:
  /// The data's size is taken over `times`.
  JumpFinder(const SampledData& data, const std::vector<double>& times, const Problem& problem)
      : data_(data),
        gap_(0.05 * resolution * problem.end_time),
        domain_(box_around(nodes_of(problem.mesh), 0)) {
    const formula::Interval range = data.range(times);
    size_ = std::max(-range.lower, range.upper);
  }

  bool jumps_at(double t) const { return samples_jump(t) || hidden_part_jumps(t); }

 private:
  bool differ(double before, double after) const {
    const double size = std::max({size_, std::abs(before), std::abs(after)});
    return before != after && !(std::abs(after - before) <= smallest_jump * size);
  }

  bool samples_jump(double t) const {
    const std::vector<double> before = data_.at(t - gap_);
    const std::vector<double> after = data_.at(t + gap_);
    return !std::equal(before.begin(), before.end(), after.begin(),
                       [&](double a, double b) { return !differ(a, b); });
  }

  /// A source that lies between all samples still shows in the bounds.
  bool hidden_part_jumps(double t) const {
    const auto bounds_at = [&](double time) {
      formula::Box box = domain_;
      box[3] = {time, time};
      return data_.program().bounds(box);
    };
    const formula::Bounds before = bounds_at(t - gap_);
    const formula::Bounds after = bounds_at(t + gap_);
    return (before.rough | after.rough) != 0 && (differ(before.range.lower, after.range.lower) ||
                                                 differ(before.range.upper, after.range.upper));
  }

  const SampledData& data_;
  double gap_;
  formula::Box domain_;
  double size_ = 0;
};

/// Times inside (0, T) that keep their distance from each other and from both ends.
class BreakSet {
 public:
  explicit BreakSet(double end_time) : times_{0, end_time}, distance_(resolution * end_time) {}

  bool has(double t) const {
    const auto next = times_.lower_bound(t - distance_);
    return next != times_.end() && *next <= t + distance_;
  }
  void add(double t) {
    if (!has(t)) times_.insert(t);
  }
  std::vector<double> inner() const { return {std::next(times_.begin()), std::prev(times_.end())}; }

 private:
  std::set<double> times_;
  double distance_;
};

std::set<double> switches_of(const Data& data, double end_time) {
  std::set<double> switches;
  for (const formula::Formula& component : data.components) {
    for (const double t : formula::switch_times(component, 0, end_time)) switches.insert(t);
  }
  return switches;
}

std::string listed(const std::set<double>& times) {
  constexpr std::size_t most_shown = 8;
  if (times.size() <= most_shown) return fmt::format("{:g}", fmt::join(times, ", "));
  return fmt::format("{:g}, ... ({} in all)",
                     fmt::join(times.begin(), std::next(times.begin(), most_shown), ", "),
                     times.size());
}

}  // namespace

void add_break_times(Case& result, const Samples& samples) {
  Problem& problem = result.problem;
  BreakSet breaks(problem.end_time);
  for (const double t : problem.adaptivity.break_times) breaks.add(t);
  problem.adaptivity.break_times = breaks.inner();

  std::set<double> added;
  std::set<std::string> keys;
  for (const SampledData& sampled : driving_data(problem, samples)) {
    const Data& data = sampled.data();
    const std::set<double> switches = switches_of(data, problem.end_time);
    if (switches.empty()) continue;
    const JumpFinder finder(sampled, samples.times_between({switches.begin(), switches.end()}),
                            problem);
    for (const double t : switches) {
      if (breaks.has(t) || !finder.jumps_at(t)) continue;
      breaks.add(t);
      added.insert(t);
      keys.insert(data.key);
      if (added.size() <= most_breaks) continue;
      result.notes.push_back(fmt::format(
          "{}: with {} the data jump more than {} times, so no break times were added and jumps "
          "fall inside slabs. List those that matter in Adaptivity/Break times.",
          data.origin.text(), data.key, most_breaks));
      return;
    }
  }
  if (added.empty()) return;
  problem.adaptivity.break_times = breaks.inner();
  result.notes.push_back(fmt::format("Added the break time{} {}, for jumps in {}.",
                                     added.size() > 1 ? "s" : "", listed(added),
                                     fmt::join(keys, ", ")));
}

}  // namespace slabflow::problem::case_file
