#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "slabflow/problem/case/draft.h"

namespace slabflow::problem::case_file {
namespace {

formula::Formula read_flow_time(const Value& value, double end_time) {
  constexpr int samples = 64;
  formula::Formula fraction = value.formula("t");
  for (int i = 0; i < (fraction.is_constant() ? 1 : samples); ++i) {
    const double t = end_time * (i + 0.5) / samples;
    const double sample = fraction(0, 0, 0, t);
    if (sample >= 0 && sample <= 1) continue;
    value.refuse(fmt::format("must be from 0 to 1, but is {:g}{}.", sample,
                             fraction.is_constant() ? "" : fmt::format(" at t = {:g}", t)));
  }
  return fraction;
}

FixedFractions read_fixed_fractions(const Section& section, double end_time) {
  FixedFractions fractions;
  fractions.flow_balance = section["Flow balance"].number();
  fractions.space_time_balance = section["Space-time balance"].number();
  fractions.transport_space = section["Transport space"].optional_number();
  fractions.transport_time = section["Transport time"].optional_number();
  fractions.flow_space = section["Flow space"].number();
  fractions.flow_time = read_flow_time(section["Flow time"], end_time);
  fractions.of_error = section["Fractions of"].keyword() == 1;
  fractions.transport_space_in_split_slabs =
      section["Transport space in split slabs"].optional_number();
  fractions.flow_space_in_split_slabs = section["Flow space in split slabs"].optional_number();
  fractions.transport_coarsening = section["Transport coarsening"].number();
  fractions.flow_coarsening = section["Flow coarsening"].number();
  return fractions;
}

int read_maximum_loops(const Value& value, const Problem& problem) {
  const bool has_goal = problem.has_goal();
  if (value.is("automatic")) {
    if (!has_goal) return 1;
    return problem.has_tolerance() ? 40 : 5;
  }
  const int loops = value.integer();
  if (loops == 1 || has_goal || problem.adaptivity.strategy == Adaptivity::Strategy::uniform) {
    return loops;
  }
  value.note("has no effect: without a goal only Strategy = uniform runs more than one loop.");
  return 1;
}

}  // namespace

std::vector<double> read_times(const Value& list, const Section& top) {
  if (!top.context().why_timeless.empty()) {
    list.note_if_set(top["Steady"]);
    return {};
  }
  const Value end = top["End time"];
  const double end_time = end.number();
  std::vector<double> times;
  bool cut_short = false;
  for (const double t : list.numbers()) {
    if (t >= 0 && t <= end_time * (1 + 1e-12)) {
      times.push_back(std::min(t, end_time));
    } else if (t > 0 && end.overrides(list) && list.origin().line > 0) {
      cut_short = true;
    } else {
      list.refuse(
          fmt::format("has the time {}, outside the run from 0 to {}. Remove it, or change "
                      "End time.",
                      t, end_time));
    }
  }
  std::sort(times.begin(), times.end());
  times.erase(std::unique(times.begin(), times.end()), times.end());
  const std::string kept = fmt::to_string(fmt::join(times, ", "));
  if (cut_short)
    list.note(fmt::format("has times after the end at {}; they are skipped.", end_time));
  list.record(cut_short || times.empty() ? kept : list.text(), kept);
  return times;
}

void read_adaptivity(const Section& top, Problem& problem) {
  const Section section = top.section("Adaptivity");
  Adaptivity& adaptivity = problem.adaptivity;
  adaptivity.strategy = section["Strategy"].choice<Adaptivity::Strategy>();
  adaptivity.weights = section["Weights"].choice<Adaptivity::Weights>();
  adaptivity.reconstruction = section["Reconstruction"].choice<Adaptivity::Reconstruction>();
  adaptivity.flow_indicator = section["Flow indicator"].choice<Adaptivity::FlowIndicator>();
  adaptivity.break_times = read_times(section["Break times"], top);
  adaptivity.maximum_loops = read_maximum_loops(section["Maximum loops"], problem);
  adaptivity.maximum_unknowns = section["Maximum unknowns"].number();
  adaptivity.maximum_wall_time = section["Maximum wall time"].optional_number();

  const Section fractions = section.section("Fixed fractions");
  adaptivity.fixed_fractions = read_fixed_fractions(fractions, problem.end_time);
  if (adaptivity.strategy != Adaptivity::Strategy::fixed_fractions) {
    for (const Setting& setting : fractions.settings().all()) {
      fractions[setting.key].note_if_set(section["Strategy"]);
    }
  }
  if (adaptivity.weights != Adaptivity::Weights::reconstructed) {
    section["Reconstruction"].note_if_set(section["Weights"]);
  }

  const bool has_goal = problem.has_goal();
  if (!has_goal) adaptivity.weights = Adaptivity::Weights::none;
  if (!has_goal || !problem.solves_flow()) {
    adaptivity.flow_indicator = Adaptivity::FlowIndicator::dual;
  }
}

}  // namespace slabflow::problem::case_file
