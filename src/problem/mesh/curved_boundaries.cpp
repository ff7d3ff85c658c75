#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "slabflow/problem/mesh/bending.h"
#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/draft.h"
#include "slabflow/problem/mesh/surface.h"

namespace slabflow::problem::mesh {
namespace {

using CurvedBoundary = MeshDescription::CurvedBoundary;

struct BoundaryFace {
  unsigned cell;
  int face;
  std::vector<unsigned> cycle;
  /// The index of its `Curved boundary`, or -1.
  int curved;
};

/// The surfaces on which each vertex, edge and face of the curved boundaries lies.
using Constraints = std::map<Key, std::vector<Surface>>;

std::vector<BoundaryFace> boundary_faces(const CoarseMesh& mesh, const std::vector<int>& matches) {
  std::vector<BoundaryFace> faces;
  for (unsigned c = 0; c < mesh.cells.size(); ++c) {
    for (int f = 0; f < 2 * mesh.dim; ++f) {
      const int patch = mesh.cells[c].patches[f];
      if (patch >= 0)
        faces.push_back({c, f, face_cycle(mesh.dim, mesh.cells[c], f), matches[patch]});
    }
  }
  return faces;
}

/// The keys of a face, its edges and its vertices.
std::set<Key> parts_of(const std::vector<unsigned>& cycle) {
  std::set<Key> parts{key_of(cycle)};
  for (std::size_t i = 0; i < cycle.size(); ++i) {
    parts.insert({key_of({cycle[i]}), key_of({cycle[i], cycle[(i + 1) % cycle.size()]})});
  }
  return parts;
}

Point axis_of(const CurvedBoundary& boundary, int dim) {
  // In the plane a cylinder along z is a circle, like the sphere.
  if (boundary.shape == CurvedBoundary::Shape::sphere) return {};
  if (dim == 2 && boundary.axis[0] == 0 && boundary.axis[1] == 0) return {};
  if (dim == 2 || !(norm(boundary.axis) > 0)) {
    throw InputError(boundary.origin,
                     fmt::format("the curved boundary '{}' {}", boundary.name,
                                 dim == 2 ? "is a cylinder in 2D. Use Shape = sphere for a circle."
                                          : "has a zero Axis. Give the cylinder's direction."));
  }
  return unit(boundary.axis);
}

/// The sphere or cylinder through those of the vertices that splitting did not make.
Surface fit(const Draft& draft, const CurvedBoundary& boundary,
            const std::set<unsigned>& vertices) {
  const int dim = draft.mesh.dim;
  Surface surface = Surface::round(boundary.center, axis_of(boundary, dim), 0);
  int lowest_rank = dim;
  for (const unsigned v : vertices) lowest_rank = std::min(lowest_rank, draft.ranks[v]);
  std::vector<double> radii;
  for (const unsigned v : vertices) {
    if (draft.ranks[v] == lowest_rank) radii.push_back(surface.distance(draft.mesh.vertices[v]));
  }
  std::sort(radii.begin(), radii.end());
  const double radius = radii[radii.size() / 2];
  if (!(radii.back() - radii.front() < 2e-3 * radius)) {
    const bool is_sphere = boundary.shape == CurvedBoundary::Shape::sphere;
    throw InputError(
        boundary.origin,
        fmt::format("the vertices of '{0}' are not on one {1} about {2}: their radii range from "
                    "{3:.6g} to {4:.6g}. Check {5}, and give each {1} a name of its own.",
                    boundary.name, dim == 2 ? "circle" : (is_sphere ? "sphere" : "cylinder"),
                    to_text(boundary.center, dim), radii.front(), radii.back(),
                    is_sphere ? "Center" : "Center and Axis"));
  }
  return Surface::round(boundary.center, axis_of(boundary, dim), radius);
}

std::optional<Surface> plane_of(const CoarseMesh& mesh, const BoundaryFace& face) {
  const CoarseCell& cell = mesh.cells[face.cell];
  const std::vector<Frame> frames =
      ChartSampler(mesh.dim, face_grid(mesh.dim, face.face, {0, 0.5, 1})).frames(cell);
  const Frame& center = frames[frames.size() / 2];
  const Surface plane = Surface::plane(center.position, unit(center.cofactor(face.face / 2)));
  const double tolerance = Box(cell.chart).tolerance(1e-5);
  for (const Frame& frame : frames) {
    if (std::abs(plane.distance(frame.position)) > tolerance) return std::nullopt;
  }
  return plane;
}

Point mean_of(const CoarseMesh& mesh, const Key& key) {
  Point sum{};
  int count = 0;
  for (; count < 4 && key[count] != no_vertex; ++count) sum += mesh.vertices[key[count]];
  return (1.0 / count) * sum;
}

Constraints find_constraints(const Draft& draft, const std::vector<CurvedBoundary>& boundaries,
                             const std::vector<BoundaryFace>& faces) {
  Constraints constraints;
  for (int b = 0; b < static_cast<int>(boundaries.size()); ++b) {
    std::set<unsigned> vertices;
    std::set<Key> parts;
    for (const BoundaryFace& face : faces) {
      if (face.curved != b) continue;
      vertices.insert(face.cycle.begin(), face.cycle.end());
      parts.merge(parts_of(face.cycle));
    }
    if (vertices.empty()) continue;
    const Surface surface = fit(draft, boundaries[b], vertices);
    for (const Key& part : parts) constraints[part].push_back(surface);
  }
  // A flat wall stays flat where a curved one ends on it.
  for (const BoundaryFace& face : faces) {
    if (face.curved >= 0) continue;
    for (const Key& part : parts_of(face.cycle)) {
      const auto found = constraints.find(part);
      if (found == constraints.end()) continue;
      if (const auto plane = plane_of(draft.mesh, face)) found->second.push_back(*plane);
    }
  }
  for (auto& [part, surfaces] : constraints) {
    surfaces = transversal(surfaces, mean_of(draft.mesh, part));
  }
  return constraints;
}

/// How far each vertex moves. The centres of split faces and cells follow the centres around them,
/// which keeps their cells in shape.
std::vector<Point> vertex_shifts(const Draft& draft, const Constraints& constraints) {
  const CoarseMesh& mesh = draft.mesh;
  std::vector<Point> shifts(mesh.vertices.size());
  for (int rank = 0; rank <= mesh.dim; ++rank) {
    std::vector<int> counts(shifts.size());
    for (const CoarseCell& cell : mesh.cells) {
      for (int v = 0; rank >= 2 && v < 1 << mesh.dim; ++v) {
        for (int d = 0; d < mesh.dim; ++d) {
          const unsigned center = cell.vertices[v], neighbour = cell.vertices[v ^ 1 << d];
          if (draft.ranks[center] != rank || draft.ranks[neighbour] != rank - 1) continue;
          shifts[center] += shifts[neighbour];
          ++counts[center];
        }
      }
    }
    for (unsigned v = 0; v < shifts.size(); ++v) {
      if (draft.ranks[v] != rank) continue;
      if (counts[v] > 0) shifts[v] = (1.0 / counts[v]) * shifts[v];
      const auto found = constraints.find(key_of({v}));
      if (found == constraints.end()) continue;
      shifts[v] = project(found->second, mesh.vertices[v] + shifts[v]) - mesh.vertices[v];
    }
  }
  return shifts;
}

void bend(Draft& draft, const Constraints& constraints) {
  CoarseMesh& mesh = draft.mesh;
  std::vector<Point> targets = vertex_shifts(draft, constraints);
  std::vector<bool> affected(targets.size());
  for (unsigned v = 0; v < targets.size(); ++v) {
    affected[v] = targets[v] != Point{} || constraints.count(key_of({v})) > 0;
    targets[v] += mesh.vertices[v];
  }
  std::vector<unsigned> cells;
  for (unsigned c = 0; c < mesh.cells.size(); ++c) {
    const unsigned* first = mesh.cells[c].vertices.data();
    if (std::any_of(first, first + (1 << mesh.dim), [&](unsigned v) { return affected[v]; })) {
      cells.push_back(c);
    }
  }
  bend_cells(mesh, cells, [&](const Site& site, const Point& guess) {
    const Key& v = site.vertices;
    if (v[1] == no_vertex) return targets[v[0]];
    const auto found = constraints.find(v);
    if (found == constraints.end()) return guess;
    const std::vector<Surface>& surfaces = found->second;
    if (v[2] != no_vertex) return project(surfaces, guess);
    return project(surfaces, surfaces[0].between(targets[v[0]], targets[v[1]], site.weights[1]));
  });
}

}  // namespace

void curve_boundaries(Draft& draft, const MeshDescription& description) {
  CoarseMesh& mesh = draft.mesh;
  const std::vector<CurvedBoundary>& boundaries = description.curved_boundaries;
  std::vector<BoundaryName> names;
  names.reserve(boundaries.size());
  for (const CurvedBoundary& boundary : boundaries)
    names.push_back({boundary.name, boundary.origin});
  const std::vector<BoundaryFace> faces = boundary_faces(mesh, match_boundaries(mesh, names));
  bend(draft, find_constraints(draft, boundaries, faces));
  if (draft.mends) untangle(mesh);

  if (const std::optional<unsigned> tangled = find_tangled_cell(mesh)) {
    const Point place = position(mesh, {*tangled, cell_center(mesh.dim)});
    const auto distance = [&](const BoundaryFace& face) {
      return face.curved < 0 ? HUGE_VAL : norm(mean_of(mesh, key_of(face.cycle)) - place);
    };
    const auto nearest = std::min_element(
        faces.begin(), faces.end(), [&](auto& a, auto& b) { return distance(a) < distance(b); });
    const CurvedBoundary& boundary = boundaries[std::max(nearest->curved, 0)];
    throw TangledCell(
        boundary.origin,
        fmt::format("curving '{}' tangles the cell at {} ({}), which cannot be bent that far: the "
                    "mesh is too coarse there, or the cell has two faces on that boundary. Mesh it "
                    "more finely along the curve.",
                    boundary.name, to_text(place, mesh.dim), draft.origin_of(*tangled).text()));
  }
  name_boundaries(mesh, description, names);
}

}  // namespace slabflow::problem::mesh
