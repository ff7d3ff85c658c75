#include "slabflow/transport/openings.h"

#include <algorithm>
#include <cmath>

#include "slabflow/formula/substitution.h"

namespace slabflow::transport {
namespace {

using problem::FlowBoundary;
using problem::Problem;

/// The velocity on a patch; null where the flow's solution decides it. A flow rate stands for its
/// velocity.
const problem::Data* given_velocity(const Problem& problem, int patch) {
  if (!problem.solves_flow()) return &problem.flow.prescribed_velocity;
  const FlowBoundary& boundary = problem.flow.boundaries[patch];
  return boundary.is_open() ? nullptr : &boundary.value;
}

bool is_wall(const Problem& problem, int patch) {
  if (problem.mesh.patches[patch].on_axis) return true;
  const problem::Data* velocity = given_velocity(problem, patch);
  return velocity != nullptr &&
         std::all_of(velocity->components.begin(), velocity->components.end(),
                     [](const formula::Formula& v) { return v.is_zero(); });
}

/// Spread over the run, and in each of the first stretches between break times.
std::vector<double> sample_times(const Problem& problem) {
  constexpr std::size_t count = 16;
  constexpr double off_centre = 0.4583;
  const std::vector<double>& breaks = problem.adaptivity.break_times;
  std::vector<double> times;
  for (std::size_t i = 0; i < count; ++i) {
    times.push_back((static_cast<double>(i) + off_centre) / count * problem.end_time);
    if (i < breaks.size())
      times.push_back(breaks[i] - off_centre * (breaks[i] - (i > 0 ? breaks[i - 1] : 0)));
  }
  return times;
}

/// For each patch, whether fluid enters by more than rounding, or may do so. An inlet that the
/// samples miss keeps its values at the nodes, which is as consistent.
std::vector<bool> find_inflow(const Problem& problem) {
  std::vector<double> inward(problem.mesh.patches.size());
  double fastest = 0;
  const std::vector<double> times = sample_times(problem);
  for (const problem::Sample& sample : boundary_samples(problem.mesh, 4)) {
    const problem::Data* velocity = given_velocity(problem, sample.patch);
    if (velocity == nullptr) {
      inward[sample.patch] = HUGE_VAL;
      continue;
    }
    const auto [x, y, z] = sample.position;
    if (problem.flow.boundaries[sample.patch].type == FlowBoundary::Type::flow_rate) {
      for (const double t : times)
        if (velocity->components.front()(x, y, z, t) > 0) inward[sample.patch] = HUGE_VAL;
      continue;
    }
    for (const double t : times) {
      double normal = 0;
      for (std::size_t d = 0; d < velocity->components.size(); ++d) {
        const double v =
            within(velocity->components[d], problem.mesh.zone_of(sample.cell))(x, y, z, t);
        normal += v * sample.normal[d];
        fastest = std::max(fastest, std::abs(v));
      }
      inward[sample.patch] = std::max(inward[sample.patch], -normal);
    }
  }
  std::vector<bool> enters(inward.size());
  for (std::size_t patch = 0; patch < inward.size(); ++patch)
    enters[patch] = inward[patch] > 1e-6 * fastest;
  return enters;
}

}  // namespace

std::vector<Opening> openings_of(const Problem& problem) {
  // Values at the nodes put half a cell of mass into a layer that is not resolved, and again
  // whenever the inlet's cells grow. With fixed fractions they do, since each slab marks by itself.
  const bool has_weak_inlets =
      problem.adaptivity.strategy == problem::Adaptivity::Strategy::fixed_fractions &&
      !problem.is_steady();
  const std::vector<bool> enters = has_weak_inlets ? find_inflow(problem) : std::vector<bool>();
  std::vector<Opening> openings;
  for (const problem::TransportBoundary& boundary : problem.transport->boundaries) {
    const int patch = static_cast<int>(openings.size());
    if (boundary.type == problem::TransportBoundary::Type::value)
      openings.push_back(has_weak_inlets && enters[patch] ? Opening::inlet : Opening::none);
    else if (is_wall(problem, patch))
      openings.push_back(Opening::none);
    else
      openings.push_back(boundary.type == problem::TransportBoundary::Type::inflow
                             ? Opening::danckwerts
                             : Opening::free);
  }
  return openings;
}

}  // namespace slabflow::transport
