#include "slabflow/flow/flow_rates.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include "slabflow/field/evaluator.h"
#include "slabflow/flow/surface_laplacian.h"
#include "slabflow/mesh/forest.h"
#include "slabflow/problem/flow_rate.h"
#include "slabflow/slab/boundary_values.h"
#include "slabflow/support/bounded_cache.h"
#include "slabflow/support/ranks.h"
#include "slabflow/support/vectors.h"

// Far down a straight duct the velocity is -w n, with -lap w constant on the cross-section. The
// profile is computed in the velocity's own space, so the enriched one shows its error.

namespace slabflow::flow {
namespace {

using Wall = slab::Equation::Wall;
/// A vector at each node of an inlet, by direction.
using NodalVectors = std::vector<Vector>;

constexpr double cache_bytes = 10e6;

/// The patches that share one flow rate.
struct Inlet {
  bool holds(int patch) const { return patches[patch]; }

  std::vector<bool> patches;
  Datum rate;
  /// The patches that hold the fluid where they meet it: walls, and other inlets.
  std::vector<bool> rim;
  bool has_moving_rim = false;
};

/// The developed flow through an inlet, on one mesh and in one degree. All calls are collective.
class Profile {
 public:
  Profile(const Inlet& inlet, const SystemDoFs& dofs)
      : inlet_(inlet),
        laplacian_(
            dofs, [&](int patch) { return inlet.holds(patch); },
            slab::unknowns_on(*dofs.mesh(), dofs.space(0),
                              [&](int patch) -> bool { return inlet.rim[patch]; })) {
    const int dim = dofs.mesh()->dim;
    for (int d = 0; d < dim; ++d)
      areas_.push_back(
          tested(dofs, [d](const Region& region) { return region.geometry.normal()[d]; }));
    const Vector w = speeds(tested(dofs, [](const Region& /*region*/) { return Values(1.); }));
    shape_.assign(dim, Vector(w.size()));
    const std::vector<Point> normals = nodal_normals(dofs);
    for (int d = 0; d < dim; ++d)
      for (std::size_t i = 0; i < w.size(); ++i) shape_[d][i] = -w[i] * normals[i][d];
    const double volume = inflow(shape_);
    for (Vector& component : shape_)
      for (double& entry : component) entry /= volume;
  }

  /// `values` has those of the rim, and gets the others, for a rate at each time node.
  void impose(const SystemDoFs& dofs, const Vector& rates, Vector& values) const {
    const Vector zero(laplacian_.size());
    for (std::size_t l = 0; l < rates.size(); ++l) {
      const auto entry = [&](std::size_t d, int unknown) -> double& {
        return values[(dofs.offset(static_cast<int>(d)) + unknown) * rates.size() + l];
      };
      // A moving wall drags the fluid along, as in Couette's flow.
      NodalVectors dragged(shape_.size(), zero);
      for (std::size_t d = 0; d < dragged.size() && inlet_.has_moving_rim; ++d)
        dragged[d] = laplacian_.solve(
            zero, laplacian_.gather([&](int unknown) { return entry(d, unknown); }));
      const double rest = rates[l] - inflow(dragged);
      for (const SurfaceLaplacian::Node& node : laplacian_.nodes())
        for (std::size_t d = 0; d < shape_.size() && !laplacian_.is_on_rim(node.number); ++d)
          entry(d, node.unknown) = dragged[d][node.number] + rest * shape_[d][node.number];
    }
  }

 private:
  void for_own_faces(const SystemDoFs& dofs, const Rule1D& points, const RegionTask& task) const {
    for_faces(
        *dofs.mesh(), points, [&](int patch) { return inlet_.holds(patch); }, task);
  }

  /// The integrals of a function times the basis functions.
  Vector tested(const SystemDoFs& dofs, const std::function<Values(const Region&)>& of) const {
    const int degree = dofs.space(0).degree;
    BlockField covector{Field(dofs.mesh(), element_nodes(degree), 1)};
    for_own_faces(dofs, gauss(degree + 3),
                  [&](const Region& region) { add_tested(of(region), region, covector.front()); });
    const Vector sums = SystemDoFs(dofs.mesh(), {degree}).sum(covector);
    return laplacian_.gather([&](int unknown) { return sums[unknown]; });
  }

  /// w. A piece without a rim has a uniform speed, which is the mean of the others' if any.
  Vector speeds(const Vector& areas) const {
    Vector w = laplacian_.solve(areas, Vector(areas.size()));
    double volume = 0;
    double area = 0;
    for (int i = 0; i < laplacian_.size(); ++i) {
      if (laplacian_.is_on_rim(i)) w[i] = 0;
      if (!laplacian_.has_rim(i)) continue;
      volume += areas[i] * w[i];
      area += areas[i];
    }
    for (int i = 0; i < laplacian_.size(); ++i)
      if (!laplacian_.has_rim(i)) w[i] = area > 0 ? volume / area : 1;
    return w;
  }

  /// The mean direction of the faces that have a node.
  std::vector<Point> nodal_normals(const SystemDoFs& dofs) const {
    // A master of hanging nodes may be the node of no face of the inlet.
    constexpr double weight_of_hanging = 1e-14;
    const Mesh& mesh = *dofs.mesh();
    const Space& space = dofs.space(0);
    Vector sums(std::size_t(3) * space.size());
    for_own_faces(dofs, element_nodes(space.degree), [&](const Region& region) {
      const std::vector<int> nodes = slab::face_nodes(mesh.dim, space.degree, region.batch.face);
      for (int q = 0; q < region.rule.size(); ++q)
        for (int lane = 0; lane < region.batch.used; ++lane) {
          const int cell = region.batch.cells[lane];
          const double weight = space.entry(cell, nodes[q]) >= 0 ? 1 : weight_of_hanging;
          space.for_unknowns(cell, nodes[q], [&](int unknown, double /*share*/) {
            for (int d = 0; d < mesh.dim; ++d)
              sums[3 * unknown + d] += weight * region.geometry.normal()[d][q][lane];
          });
        }
    });
    space.distribution.sum_shared(sums, 3);

    const problem::CoarseMesh& coarse = mesh.forest->coarse();
    const std::vector<char> on_axis =
        slab::unknowns_on(mesh, space, [&](int patch) { return coarse.patches[patch].on_axis; });
    std::vector<Point> normals(laplacian_.size());
    for (int d = 0; d < mesh.dim; ++d) {
      const Vector component = laplacian_.gather([&](int unknown) {
        return d == coarse.radial && on_axis[unknown] != 0 ? 0 : sums[3 * unknown + d];
      });
      for (std::size_t i = 0; i < normals.size(); ++i) normals[i][d] = component[i];
    }
    for (Point& normal : normals)
      if (norm(normal) > 0) normal = unit(normal);
    return normals;
  }

  double inflow(const NodalVectors& velocity) const {
    double outflow = 0;
    for (std::size_t d = 0; d < areas_.size(); ++d)
      outflow += std::inner_product(areas_[d].begin(), areas_[d].end(), velocity[d].begin(), 0.);
    return -outflow;
  }

  const Inlet& inlet_;
  SurfaceLaplacian laplacian_;
  /// The integrals of the basis functions times the normal.
  NodalVectors areas_;
  /// The velocity for a rate of one, with the rim at rest.
  NodalVectors shape_;
};

/// The rate at the time nodes. Pulses are projected, as other boundary values are. Collective.
Vector rates_of(const Inlet& inlet, const SystemDoFs& dofs, const Times& times,
                const Search& search) {
  const Mesh& mesh = *dofs.mesh();
  const int degree = dofs.space(0).degree;
  Vector rates(times.size(), -HUGE_VAL);
  const auto faces = std::find_if(mesh.boundary_batches.begin(), mesh.boundary_batches.end(),
                                  [&](const Batch& batch) { return inlet.holds(batch.patch); });
  if (faces != mesh.boundary_batches.end()) {
    const Samples samples =
        slab::face_values(inlet.rate, {mesh, *faces, element_nodes(degree)}, degree, times, search);
    for (int l = 0; l < times.size(); ++l) rates[l] = samples(0, l)[0][0];
  }
  ranks::max(rates.data(), rates.size());
  return rates;
}

class Profiles {
 public:
  explicit Profiles(std::map<int, Inlet> inlets)
      : inlets_(std::move(inlets)), profiles_(cache_bytes) {}

  void impose(const SystemDoFs& dofs, const Times& times, const Search& search,
              Vector& values) const {
    const Mesh& mesh = *dofs.mesh();
    const int degree = dofs.space(0).degree;
    const double nodes =
        std::pow(std::pow(mesh.global_cells, 1. / mesh.dim) * degree, mesh.dim - 1);
    for (const auto& [number, inlet] : inlets_) {
      const auto profile = profiles_.get({mesh.id, degree, number}, 1e3 * nodes, [&, &of = inlet] {
        return std::make_shared<const Profile>(of, dofs);
      });
      profile->impose(dofs, rates_of(inlet, dofs, times, search), values);
    }
  }

 private:
  std::map<int, Inlet> inlets_;
  mutable BoundedCache<std::tuple<std::uint64_t, int, int>, const Profile> profiles_;
};

}  // namespace

void add_flow_rates(const problem::Problem& problem, slab::Equation& flow) {
  const std::vector<problem::FlowBoundary>& given = problem.flow.boundaries;
  std::map<int, Inlet> inlets;
  for (std::size_t patch = 0; patch < given.size(); ++patch) {
    if (given[patch].type != problem::FlowBoundary::Type::flow_rate) continue;
    Inlet& inlet = inlets[given[patch].subsection];
    inlet.patches.resize(given.size());
    inlet.patches[patch] = true;
    inlet.rate = {given[patch].value, problem.dim};
    flow.boundaries[patch] = {
        Wall::fixed, {problem::mean_speed(problem, patch), problem.dim}, true};
  }
  if (inlets.empty()) return;
  for (auto& [number, inlet] : inlets)
    for (std::size_t patch = 0; patch < given.size(); ++patch) {
      const slab::Equation::Boundary& other = flow.boundaries[patch];
      inlet.rim.push_back(other.is_fixed() && !inlet.patches[patch]);
      inlet.has_moving_rim = inlet.has_moving_rim ||
                             (other.is_fixed() && !other.has_profile && !other.datum.is_zero());
    }
  flow.add_profiles = [profiles = std::make_shared<const Profiles>(std::move(inlets))](
                          const SystemDoFs& dofs, const Times& times, const Search& search,
                          Vector& values) { profiles->impose(dofs, times, search, values); };
}

}  // namespace slabflow::flow
