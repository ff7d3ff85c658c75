#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <list>
#include <set>

#include "slabflow/formula/known_parts.h"
#include "slabflow/formula/separation.h"
#include "slabflow/formula/table_times.h"
#include "slabflow/problem/case/checks.h"

namespace slabflow::problem::case_file {
namespace {

/// A datum with more jumps is a pulse train, which gets break times only if it needs them.
constexpr std::size_t few_breaks = 200;
constexpr std::size_t most_breaks = 20000;
/// A table with more steps is a record of measurements, not a schedule.
constexpr std::size_t most_table_breaks = 1000;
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
    if (std::isinf(before) != std::isinf(after)) return true;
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

/// The jumps of one datum.
struct Jumps {
  const Data* data;
  std::vector<double> times;
};

/// Stops at one more than `most`.
std::vector<double> jumps_among(const std::set<double>& switches, const SampledData& sampled,
                                const Samples& samples, const Problem& problem, std::size_t most) {
  std::vector<double> times;
  if (switches.empty()) return times;
  const JumpFinder finder(sampled, samples.times_between({switches.begin(), switches.end()}),
                          problem);
  for (auto t = switches.begin(); t != switches.end() && times.size() <= most; ++t)
    if (finder.jumps_at(*t)) times.push_back(*t);
  return times;
}

/// Whether all goals are linear in these data together. Their pulses then act through a few moments
/// in each slab, which quadrature finds without a slab for each.
bool act_linearly(const std::vector<const Data*>& data, const Problem& problem) {
  std::set<const Data*> weights;
  for (const Goal& goal : problem.goals) {
    if (!goal.is_plain() || goal.is_error() || goal.type == Goal::Type::custom) return false;
    weights.insert(&goal.weight);
  }
  const auto are_among = [&](const std::set<const Data*>& set) {
    return std::all_of(data.begin(), data.end(), [&](const Data* d) { return set.count(d) > 0; });
  };
  if (are_among(weights)) return true;
  std::set<const Data*> drivers;
  if (problem.transport) {
    drivers.insert({&problem.transport->source, &problem.transport->source_concentration});
    for (const TransportBoundary& boundary : problem.transport->boundaries)
      drivers.insert(&boundary.value);
  }
  if (problem.solves_flow() && problem.has_only_flow_goals() && !problem.flow.has_inertia()) {
    drivers.insert({&problem.flow.force, &problem.flow.source});
    for (const FlowBoundary& boundary : problem.flow.boundaries) drivers.insert(&boundary.value);
  }
  return are_among(drivers);
}

bool is_separable(const Data* data) {
  return std::all_of(data->components.begin(), data->components.end(),
                     formula::jumps_in_time_factors_only);
}

/// Whether the solves integrate its rows inside the slabs, whatever it multiplies. The stored
/// amount is kept across a jump of the capacity only at a slab's end, and Darcy's velocity
/// jumps with the permeability.
bool is_averaged_table(const Data* data, const Problem& problem) {
  const Flow& flow = problem.flow;
  const bool needs_slab_ends = (problem.transport && data == &problem.transport->capacity) ||
                               data == &flow.storage ||
                               (flow.permeability && data == &*flow.permeability);
  const bool has_error_goal =
      std::any_of(problem.goals.begin(), problem.goals.end(), std::mem_fn(&Goal::is_error));
  return !needs_slab_ends && !has_error_goal && is_separable(data) &&
         table_times(formula::Tape(data->components), {0, problem.end_time}, formula::Breaks::jumps)
                 .size() > most_table_breaks;
}

/// So many slabs leave room for a second loop.
std::size_t affordable_breaks(const Problem& problem) {
  constexpr double growth = 4;
  Problem one_slab = problem;
  one_slab.flow.discretisation.initial_slabs = 1;
  if (one_slab.transport) one_slab.transport->discretisation.initial_slabs = 1;
  const double slabs = problem.adaptivity.maximum_unknowns / (growth * initial_unknowns(one_slab));
  return static_cast<std::size_t>(std::clamp<double>(slabs, few_breaks, most_breaks));
}

/// The jumps that are to become break times. A note names the data that get none.
std::vector<Jumps> chosen_jumps(Case& result, const std::vector<SampledData>& all,
                                const Samples& samples) {
  const Problem& problem = result.problem;
  std::vector<Jumps> chosen;
  std::vector<const Data*> trains;
  std::vector<std::pair<const SampledData*, std::set<double>>> train_switches;
  for (const SampledData& sampled : all) {
    std::set<double> switches = switches_of(sampled.data(), problem.end_time);
    std::vector<double> times = jumps_among(switches, sampled, samples, problem, few_breaks);
    if (times.size() <= few_breaks) {
      chosen.push_back({&sampled.data(), std::move(times)});
    } else {
      trains.push_back(&sampled.data());
      train_switches.emplace_back(&sampled, std::move(switches));
    }
  }
  if (trains.empty()) return chosen;

  std::set<std::string> keys;
  for (const Data* data : trains) keys.insert(data->key);
  const auto note = [&](std::size_t count, const char* consequence) {
    result.notes.push_back(fmt::format("{}: with {} the data jump more than {} times, so {}",
                                       trains.front()->origin.text(), fmt::join(keys, ", "), count,
                                       consequence));
  };
  if (act_linearly(trains, problem) && std::all_of(trains.begin(), trains.end(), is_separable)) {
    note(few_breaks, "these jumps are integrated inside the slabs, without break times.");
    return chosen;
  }
  if (keys.size() == 1 && is_averaged_table(trains.front(), problem)) {
    note(most_table_breaks, "these jumps are integrated inside the slabs, without break times.");
    return chosen;
  }
  const std::size_t most = affordable_breaks(problem);
  const std::size_t others = chosen.size();
  std::set<double> distinct;
  for (const auto& [sampled, switches] : train_switches) {
    chosen.push_back({&sampled->data(), jumps_among(switches, *sampled, samples, problem, most)});
    distinct.insert(chosen.back().times.begin(), chosen.back().times.end());
    if (distinct.size() <= most) continue;
    note(most,
         "these jumps get no break times, and the tolerance may be out of reach. Shorten End time, "
         "or replace the pulses by their mean.");
    chosen.resize(others);
    break;
  }
  return chosen;
}

/// The estimate cannot tell whether the noise of two records is in step.
void note_mixed_records(Case& result, const Samples& samples) {
  const Problem& problem = result.problem;
  std::vector<const Data*> records;
  std::set<std::string> keys;
  for (const SampledData& sampled : driving_data(problem, samples)) {
    const formula::Tape tape(sampled.data().components);
    if (table_times(tape, {0, problem.end_time}, formula::Breaks::jumps_and_kinks).size() <=
        most_table_breaks)
      continue;
    records.push_back(&sampled.data());
    keys.insert(sampled.data().key);
  }
  if (keys.size() < 2 || act_linearly(records, problem)) return;
  result.notes.push_back(fmt::format(
      "{}: {} read long tables in t and act on each other, so their noise counts against the error "
      "bar until slabs are as short as rows. If the run is slow, average neighbouring rows.",
      records.front()->origin.text(), fmt::join(keys, " and ")));
}

}  // namespace

void add_break_times(Case& result, const Samples& samples) {
  note_mixed_records(result, samples);
  Problem& problem = result.problem;
  BreakSet breaks(problem.end_time);
  for (const double t : problem.adaptivity.break_times) breaks.add(t);

  std::vector<SampledData> all = driving_data(problem, samples);
  // A nonlinear Quantity has no values before the solve, but its parts in t do.
  std::list<Data> parts;
  for (std::size_t i = 0; i < problem.goals.size(); ++i) {
    const Quantity& quantity = problem.goals[i].quantity;
    if (quantity.is_linear || problem.goals[i].at_final_time) continue;
    parts.push_back(
        {known_parts_in_time(quantity.whole), quantity.terms.key, quantity.terms.origin});
    if (!parts.back().components.empty()) all.emplace_back(parts.back(), samples.of_goal(i));
  }

  std::set<double> added;
  std::set<std::string> keys;
  for (const Jumps& jumps : chosen_jumps(result, all, samples))
    for (const double t : jumps.times) {
      if (breaks.has(t)) continue;
      breaks.add(t);
      added.insert(t);
      keys.insert(jumps.data->key);
    }
  problem.adaptivity.break_times = breaks.inner();
  if (added.empty()) return;
  result.notes.push_back(fmt::format("Added the break time{} {}, for jumps in {}.",
                                     added.size() > 1 ? "s" : "", listed(added),
                                     fmt::join(keys, ", ")));
}

}  // namespace slabflow::problem::case_file
