#include "slabflow/transport/stagnation.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "slabflow/form/time_samples.h"
#include "slabflow/problem/mesh/points.h"
#include "slabflow/slab/narrow_sinks.h"
#include "slabflow/support/ranks.h"
#include "slabflow/transport/backflow.h"

namespace slabflow::transport {
namespace {

using slab::Step;

/// The first point of a cell in which no term of the steady equation acts.
std::optional<Point> find_dead_cell(const Transport& transport, const Step& step) {
  const flow::StepVelocity velocity = transport.carrier(step);
  const Times times = step.times(gauss(1));
  std::vector<std::optional<Point>> places(step.mesh()->size());
  const Rule1D& points = gauss(transport.accuracy(transport.order).points);
  for_cells(*step.mesh(), points, [&](const Region& region) {
    const VectorValues v = velocity.at(region, times, {}).front();
    const Values alpha = with_narrow_sink(transport, transport.reaction, region,
                                          transport.reaction.sample(region, times)(0, 0));
    // Only whether it vanishes matters, so its terms need not share their unit.
    const VectorizedDouble activity = region.integrals(
        dot(v, v) + transport.diffusion.sample(region, times)(0, 0) + absolute(alpha));
    for (int lane = 0; lane < region.batch.used; ++lane) {
      if (activity[lane] > 0) continue;
      Point& place = places[region.batch.cells[lane]].emplace();
      for (int d = 0; d < transport.dim; ++d) place[d] = region.geometry.position()[d][0][lane];
    }
  });
  std::vector<Point> found;
  for (const std::optional<Point>& place : places)
    if (place && found.empty()) found.push_back(*place);
  found = ranks::joined(ranks::all_gather(found));
  return found.empty() ? std::optional<Point>() : found.front();
}

/// Whether, on some of a patch's area, nothing crosses it throughout the step.
bool is_cut_off(const Transport& transport, const Step& step, int patch) {
  // A computed flow crosses a wall at up to this angle.
  constexpr double flat_angle = 0.01;
  constexpr double least_share = 0.1;
  const flow::StepVelocity velocity = transport.carrier(step);
  const Times times = step.times(gauss(2));
  std::vector<double> excess(step.mesh()->size());
  const auto is_chosen = [&](int other) { return other == patch; };
  for_faces(*step.mesh(), gauss(2), is_chosen, [&](const Region& region) {
    const VectorValues& n = region.geometry.normal();
    const auto velocities = velocity.at(region, times, {});
    const auto tensors = transport.diffusion_tensors(region, times, velocities);
    Values is_idle = 1;
    is_idle.expand(region.rule.size());
    for (int m = 0; m < times.size(); ++m) {
      const VectorValues& v = entry_at(velocities, m);
      const DiffusionTensor& tensor = entry_at(tensors, m);
      for (const Values& crossing :
           {tensor.least(), tensor.across(n) - flat_angle * flat_angle * tensor.largest(),
            -1. * dot(v, n) - flat_angle * square_root(dot(v, v))})
        for (int q = 0; q < region.rule.size(); ++q)
          for (int lane = 0; lane < region.batch.used; ++lane)
            if (crossing[q][lane] > 0) is_idle.data()[q][lane] = 0;
    }
    region.add_integrals(is_idle - least_share, 1, excess);
  });
  return total(excess) > 0;
}

}  // namespace

void check_stagnation(const problem::Problem& problem, const Transport& transport,
                      slab::Slabs& slabs, const slab::Reporter& reporter) {
  using Type = problem::TransportBoundary::Type;
  const problem::Data& diffusion = problem.transport->diffusion;
  const formula::Formula& eps = diffusion.components.front();
  if (!transport.has_dispersion || (eps.is_constant() && eps() > 0)) return;
  const std::vector<Step> steps = steps_of(slabs);
  if (const auto place =
          transport.is_steady ? find_dead_cell(transport, steps.front()) : std::optional<Point>())
    throw RunError(fmt::format(
        "the steady transport is not unique around {}: the fluid is at rest there and {} is 0, so "
        "nothing sets u. Give Diffusion a positive value, such as the molecular one, or set "
        "Steady = false.",
        problem::mesh::to_text(*place, transport.dim), diffusion.key));

  for (int patch = 0; patch < static_cast<int>(transport.boundaries.size()); ++patch) {
    const Type type = problem.transport->boundaries[patch].type;
    if ((type != Type::value && type != Type::robin) ||
        !std::all_of(steps.begin(), steps.end(),
                     [&](const Step& step) { return is_cut_off(transport, step, patch); }))
      continue;
    const std::string name = name_of(problem.mesh.patches[patch]);
    reporter.warn(
        "cut off " + name,
        fmt::format(
            "nothing conducts across boundary {0}: {1} is 0, and the fluid there rests or "
            "has no transverse dispersion. So the Value of Transport/Boundary {0} does not "
            "reach the inside, and what the mesh lets in of it is an error that the bound "
            "may miss. Give Diffusion a positive value, or that boundary the Type `no-flux`.",
            name, diffusion.key));
  }
}

}  // namespace slabflow::transport
