#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "slabflow/problem/case.h"
#include "slabflow/problem/case/checks.h"
#include "slabflow/problem/flow_rate.h"
#include "slabflow/problem/inertia.h"
#include "slabflow/problem/mesh/points.h"
#include "slabflow/problem/mesh/walls.h"
#include "slabflow/problem/solids.h"

namespace slabflow::problem {
namespace {

using namespace case_file;

/// The largest of the velocities that the case gives.
double given_speed(const Problem& problem, const Samples& samples) {
  const Flow& flow = problem.flow;
  const std::vector<double> times = samples.times_between(problem.adaptivity.break_times);
  const auto largest = [&](const Data& data) {
    return SampledData(data, samples.fluid).range(times).upper;
  };
  if (!problem.solves_flow()) return largest(flow.prescribed_velocity);
  if (flow.exact_velocity) return largest(*flow.exact_velocity);

  double speed = SampledData(flow.initial_velocity, samples.fluid).range({0}).upper;
  for (std::size_t patch = 0; patch < samples.patches.size(); ++patch) {
    const FlowBoundary& boundary = flow.boundaries[patch];
    if (boundary.is_open()) continue;
    const Data given = boundary.type == FlowBoundary::Type::flow_rate ? mean_speed(problem, patch)
                                                                      : boundary.value;
    const formula::Interval range = SampledData(given, samples.patches[patch]).range(times);
    speed = std::max({speed, range.upper, -range.lower});
  }
  return speed;
}

/// Viscosity / Permeability where that is least.
double least_drag(const Problem& problem, const Samples& samples) {
  if (!problem.flow.permeability) return 0;
  const std::vector<double> times = samples.times_between(problem.adaptivity.break_times);
  double least = HUGE_VAL;
  for (const formula::Formula& k : problem.flow.permeability->components) {
    const Data drag{{problem.flow.viscosity / k}, "", {}};
    least = std::min(least, SampledData(drag, samples.fluid).range(times).lower);
  }
  return least;
}

/// The order of magnitude of the speed at which the water from Darcy's source leaves.
double recharge_speed(const Problem& problem, const Samples& samples, double length) {
  const SampledData source(problem.flow.source, samples.fluid);
  double speed = 0;
  for (const double t : samples.times_between(problem.adaptivity.break_times)) {
    double sum = 0;
    for (const double q : source.at(t)) sum += std::abs(q);
    speed = std::max(speed, length * sum / static_cast<double>(samples.fluid.size()));
  }
  return speed;
}

/// The order of magnitude of the speed that forces and pressures drive, if they do not cancel.
double driven_speed(const Problem& problem, const Samples& samples, double length, double width) {
  const Flow& flow = problem.flow;
  const std::vector<double> times = samples.times_between(problem.adaptivity.break_times);
  std::vector<double> pressures;
  for (std::size_t patch = 0; patch < samples.patches.size(); ++patch) {
    const FlowBoundary& boundary = flow.boundaries[patch];
    if (!boundary.is_open()) continue;
    const auto range = SampledData(boundary.value, samples.patches[patch]).range(times);
    pressures.insert(pressures.end(), {range.lower, range.upper});
  }
  double force = SampledData(flow.force, samples.fluid).range(times).upper;
  if (!pressures.empty()) {
    const auto [low, high] = std::minmax_element(pressures.begin(), pressures.end());
    force += (*high - *low) / length;
  }
  const double drag = least_drag(problem, samples);
  if (flow.is_darcy()) return force / drag + recharge_speed(problem, samples, length);
  // The fluid speeds up until the end, or until it is Poiseuille's flow across the passage.
  const double duration =
      problem.has_steady_flow() || flow.density == 0 ? HUGE_VAL : problem.end_time / flow.density;
  return force * std::min(duration, 1 / (8 * flow.viscosity / (width * width) + drag));
}

double reynolds_number(const Flow& flow, double speed, double width) {
  return flow.density * speed * width / flow.viscosity;
}

std::optional<std::string> inertia_warning(const Problem& problem, double speed) {
  // At about this number, eddies appear behind obstacles and steps, which Stokes flow lacks.
  constexpr double highest_reynolds = 10;
  // A known solution is a test of the solver, not a model of a fluid.
  if (problem.flow.model != Flow::Model::stokes || problem.flow.exact_velocity || !(speed > 0))
    return std::nullopt;
  const double width = mesh::passage_width(problem.flow_mesh());
  const double reynolds = reynolds_number(problem.flow, speed, width);
  if (reynolds <= highest_reynolds) return std::nullopt;
  // Inertia competes with the viscous term and Brinkman's together.
  const double drag = problem.flow.permeability ? least_drag(problem, Samples(problem)) : 0;
  if (reynolds <= highest_reynolds * (1 + drag * width * width / problem.flow.viscosity))
    return std::nullopt;
  return fmt::format(
      "the Reynolds number is about {:.3g} (speed {:.3g}, width {:.3g}, Flow/Density {:g}, "
      "Flow/Viscosity {:g}). Stokes flow leaves out the inertia v.grad v, which above {:g} matters "
      "wherever the flow bends or widens, and the error bar does not include that. Check that "
      "Density and Viscosity are in the units of the mesh; if so, set Flow/Model = "
      "navier-stokes.",
      reynolds, speed, width, problem.flow.density, problem.flow.viscosity, highest_reynolds);
}

}  // namespace

void case_file::warn_of_inertia(Case& result, const Samples& samples, const Origin& origin) {
  const Problem& problem = result.problem;
  if (const auto warning = inertia_warning(problem, given_speed(problem, samples))) {
    result.warnings.push_back(origin.text() + ": " + *warning);
  }
}

std::optional<std::string> computed_inertia_warning(const Problem& problem, double speed) {
  std::optional<std::string> warning = inertia_warning(problem, speed);
  if (warning && inertia_warning(problem, given_speed(problem, Samples(problem)))) warning.reset();
  return warning;
}

std::string describe_scales(const Problem& problem) {
  const Samples samples(problem);
  const double length = mesh::Box(nodes_of(problem.mesh)).diameter();
  const double width = mesh::passage_width(problem.flow_mesh());
  const double given = given_speed(problem, samples);
  const double speed =
      given > 0 || !problem.solves_flow() ? given : driven_speed(problem, samples, length, width);
  const double crossing = length / speed;
  std::string text =
      fmt::format("Scales: length {:.3g}, width {:.3g}, speed {:.3g}", length, width, speed);
  if (problem.solves_flow() && !problem.flow.is_darcy() && given > 0) {
    text += fmt::format(", Reynolds number {:.3g}", reynolds_number(problem.flow, speed, width));
  }
  std::vector<std::string> times;
  if (speed > 0) times.push_back(fmt::format("flow {:.3g}", crossing));
  if (const Data& storage = problem.flow.storage; !storage.components.front().is_zero()) {
    const double most = SampledData(storage, samples.fluid).range(samples.times).upper;
    times.push_back(
        fmt::format("pressure {:.3g}", length * length * most * least_drag(problem, samples)));
  }

  if (problem.transport) {
    const std::vector<double> when = samples.times_between(problem.adaptivity.break_times);
    const Transport& transport = *problem.transport;
    const auto range = [&](const formula::Formula& formula) {
      return SampledData({{formula}, "", {}}, samples.volume).range(when);
    };
    const formula::Formula& capacity = transport.capacity.components.front();
    const formula::Formula diffusion =
        transport.diffusion.components.front() +
        in_fluid(problem.flow, transport.fluid_capacity * speed *
                                   transport.longitudinal_dispersivity.components.front());
    const auto reaction = range(transport.reaction.components.front() / capacity +
                                transport.decay.components.front());
    const double rate = std::max(std::abs(reaction.lower), std::abs(reaction.upper));
    const auto [time, cause] = std::min(
        {std::pair(length * length / range(diffusion / capacity).upper, "diffusion"),
         std::pair(crossing * range(capacity).lower / transport.fluid_capacity, "convection"),
         std::pair(1 / rate, "reaction")},
        [](auto a, auto b) { return a.first < b.first; });
    times.push_back(fmt::format("transport {:.3g} ({})", time, cause));
    const double least = SampledData({{diffusion}, "", {}}, samples.fluid).range(when).lower;
    text += fmt::format(", Péclet number {:.3g}",
                        speed > 0 ? transport.fluid_capacity * speed * width / least : 0);
  }
  if (times.empty()) return text + "\n";
  return fmt::format("{}\nCharacteristic times: {}\n", text, fmt::join(times, ", "));
}

}  // namespace slabflow::problem
