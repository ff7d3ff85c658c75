#include "slabflow/slab/slip.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "slabflow/mesh/forest.h"
#include "slabflow/slab/boundary_values.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/vectors.h"

namespace slabflow::slab {
namespace {

using slabflow::dot;

/// Faces whose normals differ by more than 35 degrees meet in an edge; others stand for a smooth
/// wall.
constexpr double cosine_of_half_edge_angle = 0.954;

/// The normals n of the faces that have a node: their number, the sum of n, and that of n n^T.
struct Normals {
  double count = 0;
  Point sum{};
  std::array<Point, 3> moments{};
};

/// Normals are summed over the ranks as so many plain numbers.
constexpr int normals_width = sizeof(Normals) / sizeof(double);

/// The direction that is normal to all the faces' normals, if there is one.
std::vector<Point> along_edge(const Normals& normals) {
  // It spans the kernel of M = sum of n n^T. If M has rank 2, the cross product of two independent
  // rows gives it; the longest one suffers least from rounding.
  Point best{};
  for (int d = 0; d < 3; ++d) {
    const Point candidate = cross(normals.moments[d], normals.moments[(d + 1) % 3]);
    if (dot(candidate, candidate) > dot(best, best)) best = candidate;
  }
  if (dot(best, best) < 1e-12) return {};
  best = unit(best);
  // t^T M t = sum of (n . t)^2, which is large at a corner, where no direction t is free.
  double spread = 0;
  for (int d = 0; d < 3; ++d) spread += best[d] * dot(normals.moments[d], best);
  if (spread > (1 - std::pow(cosine_of_half_edge_angle, 2)) * normals.count) return {};
  return {best};
}

/// An orthonormal basis of the velocities that a node may have: the tangents on a smooth wall, the
/// edge's direction on an edge, and none at a corner.
std::vector<Point> free_directions(int dim, const Point& flux_normal, const Normals& normals) {
  // The mean of two unit normals is as long as the cosine of half their angle.
  if (norm(normals.sum) < cosine_of_half_edge_angle * normals.count)
    return dim == 3 ? along_edge(normals) : std::vector<Point>();
  const Point normal = unit(flux_normal);
  if (dim == 2) return {{-normal[1], normal[0], 0}};
  // Any axis that is far from the normal will do.
  Point axis{};
  axis[std::abs(normal[0]) < 0.6 ? 0 : 1] = 1;
  const Point tangent = unit(cross(normal, axis));
  return {tangent, cross(normal, tangent)};
}

/// For each axis whether it is among the directions; empty unless all of them are axes.
std::vector<char> as_axes(int dim, const std::vector<Point>& directions) {
  std::vector<char> is_free(dim);
  for (const Point& direction : directions)
    for (int d = 0; d < dim; ++d) {
      if (std::abs(direction[d]) < 1e-13) continue;
      if (std::abs(direction[d]) < 0.9) return {};
      is_free[d] = 1;
    }
  return is_free;
}

/// For each unknown of one component. The rule's points are the nodes of the face.
std::vector<Normals> nodal_normals(const SystemDoFs& dofs, const std::function<bool(int)>& slips) {
  const Space& space = dofs.space(0);
  Vector sums(std::size_t(space.size()) * normals_width);
  for_faces(*dofs.mesh(), element_nodes(space.degree), slips, [&](const Region& region) {
    const std::vector<int> nodes = face_nodes(region.rule.dim, space.degree, region.batch.face);
    SLABFLOW_ASSERT(static_cast<int>(nodes.size()) == region.rule.size());
    const VectorValues& n = region.geometry.normal();
    for (int q = 0; q < region.rule.size(); ++q)
      for (int lane = 0; lane < region.batch.used; ++lane) {
        const int unknown = space.entry(region.batch.cells[lane], nodes[q]);
        if (unknown < 0) continue;
        double* entry = &sums[std::size_t(unknown) * normals_width];
        entry[0] += 1;
        for (int d = 0; d < 3; ++d) {
          entry[1 + d] += n[d][q][lane];
          for (int e = 0; e < 3; ++e) entry[4 + 3 * d + e] += n[d][q][lane] * n[e][q][lane];
        }
      }
  });
  space.distribution.sum_shared(sums, normals_width);
  std::vector<Normals> normals(space.size());
  for (std::size_t i = 0; i < normals.size(); ++i)
    std::memcpy(static_cast<void*>(&normals[i]), &sums[i * normals_width], sizeof(Normals));
  return normals;
}

}  // namespace

std::vector<algebra::Constraints::Frame> slip_frames(const Equation& equation,
                                                     const SystemDoFs& dofs,
                                                     std::vector<char>& fixed) {
  const auto is_slip = [](const Equation::Boundary& b) { return b.wall == Equation::Wall::slip; };
  if (std::none_of(equation.boundaries.begin(), equation.boundaries.end(), is_slip)) return {};
  const problem::CoarseMesh& coarse = dofs.mesh()->forest->coarse();
  const auto is_axis = [&](int patch) { return coarse.patches[patch].on_axis; };
  const auto slips = [&](int patch) {
    return is_slip(equation.boundaries[patch]) && !is_axis(patch);
  };
  const Space& space = dofs.space(0);
  const int dim = equation.dim;
  SLABFLOW_ASSERT(dofs.components() >= dim && static_cast<int>(fixed.size()) == dofs.size());

  // With the integral of phi_i n as the normal of node i, no discrete velocity has a net flux.
  BlockField fluxes = dofs.expand(Vector(dofs.size()), 1);
  for_faces(*dofs.mesh(), gauss(space.degree + 3), slips, [&](const Region& region) {
    for (int d = 0; d < dim; ++d) add_tested(region.geometry.normal()[d], region, fluxes[d]);
  });
  const Vector flux_normals = dofs.sum(fluxes);
  const std::vector<Normals> normals = nodal_normals(dofs, slips);
  const std::vector<char> on_wall = unknowns_on(*dofs.mesh(), space, slips);

  if (coarse.radial >= 0) {
    // The fluid moves along the axis, and rests where a wall meets it.
    const std::vector<char> on_axis = unknowns_on(*dofs.mesh(), space, is_axis);
    for (int node = 0; node < space.size(); ++node)
      for (int d = 0; d < dim; ++d)
        if (on_axis[node] != 0 && (d == coarse.radial || on_wall[node] != 0))
          fixed[dofs.offset(d) + node] = 1;
  }
  std::vector<algebra::Constraints::Frame> frames;
  for (int node = 0; node < space.size(); ++node) {
    if (on_wall[node] == 0 || fixed[node] != 0) continue;
    algebra::Constraints::Frame frame;
    Point normal{};
    for (int d = 0; d < dim; ++d) {
      frame.unknowns.push_back(dofs.offset(d) + node);
      normal[d] = flux_normals[frame.unknowns[d]];
    }
    frame.free_directions = free_directions(dim, normal, normals[node]);
    const std::vector<char> is_free = as_axes(dim, frame.free_directions);
    for (std::size_t d = 0; d < is_free.size(); ++d)
      fixed[frame.unknowns[d]] = static_cast<char>(is_free[d] == 0);
    if (is_free.empty()) frames.push_back(std::move(frame));
  }
  return frames;
}

}  // namespace slabflow::slab
