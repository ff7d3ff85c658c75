#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "slabflow/problem/case.h"
#include "slabflow/problem/case/sampling.h"
#include "slabflow/problem/mesh/points.h"

namespace slabflow::problem {
namespace {

using namespace case_file;

/// The largest speed that the data give. What only forces drive is an order of magnitude.
double characteristic_speed(const Problem& problem, const Samples& samples, double length) {
  const Flow& flow = problem.flow;
  const std::vector<double> times = samples.times_between(problem.adaptivity.break_times);
  const auto largest = [&](const Data& data) {
    return SampledData(data, samples.volume).range(times).upper;
  };
  if (!problem.solves_flow()) return largest(flow.prescribed_velocity);
  if (flow.exact_velocity) return largest(*flow.exact_velocity);

  double speed = SampledData(flow.initial_velocity, samples.volume).range({0}).upper;
  std::vector<double> pressures;
  for (std::size_t patch = 0; patch < samples.patches.size(); ++patch) {
    const FlowBoundary& boundary = flow.boundaries[patch];
    const auto range = SampledData(boundary.value, samples.patches[patch]).range(times);
    if (boundary.type == FlowBoundary::Type::outflow) {
      pressures.insert(pressures.end(), {range.lower, range.upper});
    } else {
      speed = std::max(speed, range.upper);
    }
  }
  if (speed > 0) return speed;

  double force = largest(flow.force);
  if (!pressures.empty()) {
    const auto [low, high] = std::minmax_element(pressures.begin(), pressures.end());
    force += (*high - *low) / length;
  }
  // The fluid speeds up until the end, or until it is Poiseuille's flow across the least extent.
  const mesh::Box box(problem.mesh.vertices);
  double width = length;
  for (int d = 0; d < problem.dim; ++d) width = std::min(width, box.high[d] - box.low[d]);
  return force * std::min(problem.end_time, width * width / (8 * flow.viscosity));
}

}  // namespace

std::string describe_scales(const Problem& problem) {
  const Samples samples(problem);
  const double length = mesh::Box(nodes_of(problem.mesh)).diameter();
  const double speed = characteristic_speed(problem, samples, length);
  const double crossing = length / speed;
  std::string text = fmt::format("Scales: length {:.3g}, speed {:.3g}", length, speed);
  std::vector<std::string> times;
  if (speed > 0) times.push_back(fmt::format("flow {:.3g}", crossing));

  if (problem.transport) {
    const std::vector<double> when = samples.times_between(problem.adaptivity.break_times);
    const auto diffusion = SampledData(problem.transport->diffusion, samples.volume).range(when);
    const auto reaction = SampledData(problem.transport->reaction, samples.volume).range(when);
    const double rate = std::max(std::abs(reaction.lower), std::abs(reaction.upper));
    const auto [time, cause] =
        std::min({std::pair(length * length / diffusion.upper, "diffusion"),
                  std::pair(crossing, "convection"), std::pair(1 / rate, "reaction")},
                 [](auto a, auto b) { return a.first < b.first; });
    times.push_back(fmt::format("transport {:.3g} ({})", time, cause));
    text += fmt::format(", Péclet number {:.3g}", speed * length / diffusion.lower);
  }
  if (times.empty()) return text + "\n";
  return fmt::format("{}\nCharacteristic times: {}\n", text, fmt::join(times, ", "));
}

}  // namespace slabflow::problem
