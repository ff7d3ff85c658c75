#include "slabflow/transport/backflow.h"

#include <fmt/core.h>

#include <array>
#include <map>

#include "slabflow/form/time_samples.h"
#include "slabflow/mesh/forest.h"
#include "slabflow/support/ranks.h"

namespace slabflow::transport {
namespace {

using slab::Step;

/// The number of each of a patch's faces in the coarse mesh, by cell and face.
using CoarseFaces = std::map<std::pair<unsigned, int>, std::size_t>;

CoarseFaces faces_of(const problem::CoarseMesh& mesh, int patch) {
  CoarseFaces faces;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    for (int face = 0; face < 2 * mesh.dim; ++face)
      if (mesh.cells[cell].patches[face] == patch) faces.insert({{cell, face}, faces.size()});
  return faces;
}

/// The volume that enters through a patch in a step. A flow along a round wall crosses the wall's
/// facets, but at a flat angle, and as much leaves through a facet as enters. Such faces of the
/// coarse mesh do not count.
double entering_volume(const Step& step, const flow::StepVelocity& velocity, int patch,
                       const CoarseFaces& faces) {
  constexpr double flat_angle = 0.15;
  constexpr double least_imbalance = 0.02;
  const Mesh& mesh = *step.mesh();
  const Times times = step.times(gauss(3));
  // The integrals over each face of max(0, -v.n), -v.n and |v|.
  std::vector<double> sums(3 * faces.size());
  const auto is_chosen = [&](int other) { return other == patch; };
  for_faces(mesh, gauss(3), is_chosen, [&](const Region& region) {
    const auto velocities = velocity.at(region, times, {});
    for (int m = 0; m < times.size(); ++m) {
      const VectorValues& v = entry_at(velocities, m);
      const Values inward = -1. * dot(v, region.geometry.normal());
      const std::array integrals{region.integrals(0.5 * (inward + square_root(inward * inward))),
                                 region.integrals(inward),
                                 region.integrals(square_root(dot(v, v)))};
      for (int lane = 0; lane < region.batch.used; ++lane) {
        const unsigned cell = mesh.forest->coarse_cell(mesh.cells[region.batch.cells[lane]].tree);
        const std::size_t face = faces.at({cell, region.batch.face});
        for (std::size_t i = 0; i < 3; ++i)
          sums[3 * face + i] += times.weight(m) * integrals[i][lane];
      }
    }
  });
  ranks::sum(sums);
  double volume = 0;
  for (std::size_t i = 0; i < sums.size(); i += 3)
    if (sums[i] > flat_angle * sums[i + 2] || sums[i + 1] > least_imbalance * sums[i + 2])
      volume += sums[i];
  return volume;
}

}  // namespace

std::string name_of(const problem::BoundaryPatch& patch) {
  if (!patch.formula_name.empty()) return patch.formula_name;
  return patch.physical_names.empty() ? std::to_string(patch.id) : patch.physical_names.front();
}

void warn_of_backflow(const problem::Problem& problem, const Transport& transport,
                      slab::Slabs& slabs, const slab::Reporter& reporter) {
  using Type = problem::TransportBoundary::Type;
  // Of the domain's volume, or in a steady state of all that enters. Less is rounding, or the
  // flow's own error.
  constexpr double least_share = 1e-3;
  const int patches = static_cast<int>(transport.openings.size());
  const auto entering = [&](int patch) {
    const CoarseFaces faces = faces_of(slabs.front().mesh->forest->coarse(), patch);
    return sum_over_steps(slabs, [&](const Step& step) {
      return entering_volume(
          step,
          problem.solves_flow() ? transport.velocity.on_flow(step) : transport.velocity.on(step),
          patch, faces);
    });
  };
  const auto whole_volume = [&] {
    if (!transport.is_steady)
      return integral(*slabs.front().mesh, gauss(2), [](const Region& /*region*/) { return 1.; });
    double sum = 0;
    for (int patch = 0; patch < patches; ++patch) sum += entering(patch);
    return sum;
  };
  for (int patch = 0; patch < patches; ++patch) {
    const Type type = problem.transport->boundaries[patch].type;
    if (transport.openings[patch] != Opening::free || type == Type::robin) continue;
    const double volume = entering(patch);
    if (volume == 0 || volume < least_share * whole_volume()) continue;
    const std::string name = name_of(problem.mesh.patches[patch]);
    reporter.warn(
        "backflow " + name,
        fmt::format("fluid enters through boundary {0}, where the transport's condition `{1}` does "
                    "not say what it carries, so it keeps bringing in the u that it finds there. "
                    "Give Transport/Boundary {0} the Type `inflow` or `value`, or move that "
                    "boundary to where "
                    "fluid only leaves.",
                    name, type == Type::flux ? "flux" : "no-flux"));
  }
}

}  // namespace slabflow::transport
