#include "slabflow/problem/mesh/walls.h"

#include <algorithm>
#include <cassert>
#include <map>

#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/elements.h"

namespace slabflow::problem::mesh {
namespace {

Frame frame_at(const CoarseMesh& mesh, const CellPoint& point) {
  return ChartSampler(mesh.dim, point.reference).frames(mesh.cells[point.cell]).front();
}

/// Steps along one tangent of the face after the other, which also works at the face's rim.
CellPoint nearest_on_face(const CoarseMesh& mesh, unsigned cell, int face, const Point& point) {
  CellPoint at{cell, face_center(mesh.dim, face)};
  for (int sweep = 0; sweep < 200; ++sweep) {
    const Point before = at.reference;
    for (int d = 0; d < mesh.dim; ++d) {
      if (d == face / 2) continue;
      const Frame frame = frame_at(mesh, at);
      const Point& tangent = frame.tangents[d];
      const double step = dot(tangent, point - frame.position) / dot(tangent, tangent);
      at.reference[d] = std::clamp(at.reference[d] + step, 0.0, 1.0);
    }
    if (!(norm(at.reference - before) > 1e-12)) break;
  }
  return at;
}

double distance_from(const Box& box, const Point& point) {
  Point gap{};
  for (int d = 0; d < 3; ++d) gap[d] = point[d] - std::clamp(point[d], box.low[d], box.high[d]);
  return norm(gap);
}

/// A flat piece of the boundary: corner + s a + t b for s, t >= 0 and s + t <= 1. In 2D, b is along
/// z, and only t = 0 is used. The cross product of a and b points inwards.
struct Facet {
  Point corner, a, b;

  Point inward() const { return cross(a, b); }
};

std::vector<Facet> facets_of(const CoarseMesh& mesh) {
  std::vector<Facet> facets;
  for (int face = 0; face < 2 * mesh.dim; ++face) {
    ChartSampler flat(mesh.dim, face_grid(mesh.dim, face, {0, 1}));
    ChartSampler curved(mesh.dim, face_grid(mesh.dim, face, {0, 0.25, 0.5, 0.75, 1}));
    // The sense of the face's grid, whose first direction is the lower one.
    const bool is_inward = (face % 2 == 0) == (face / 2 != 1);
    const auto add = [&](const Point& corner, const Point& a, const Point& b) {
      facets.push_back(is_inward ? Facet{corner, a, b}
                                 : Facet{corner + a, -1 * a, mesh.dim == 3 ? b - a : b});
    };
    for (const CoarseCell& cell : mesh.cells) {
      if (cell.patches[face] < 0) continue;
      const int n = cell.chart_degree > 1 ? 5 : 2;
      const std::vector<Point> p = (cell.chart_degree > 1 ? curved : flat).positions(cell);
      for (int i = 0; i + 1 < n; ++i) {
        if (mesh.dim == 2) add(p[i], p[i + 1] - p[i], {0, 0, 1});
        for (int k = i; mesh.dim == 3 && k < n * (n - 1); k += n) {
          add(p[k], p[k + 1] - p[k], p[k + n] - p[k]);
          add(p[k + n + 1], p[k + n] - p[k + n + 1], p[k + 1] - p[k + n + 1]);
        }
      }
    }
  }
  return facets;
}

/// How far a ray goes before it leaves the domain.
double reach(const std::vector<Facet>& facets, const Point& start, const Point& direction) {
  constexpr double overlap = 1e-6;
  double nearest = HUGE_VAL;
  for (const Facet& facet : facets) {
    const double facing = dot(facet.inward(), direction);
    if (!(facing < 0)) continue;
    // Cramer's rule for start + length direction = corner + s a + t b.
    const Point offset = start - facet.corner;
    const double length = -dot(facet.inward(), offset) / facing;
    const double s = dot(cross(offset, facet.b), direction) / facing;
    const double t = dot(cross(facet.a, offset), direction) / facing;
    // The other side of a thin wall has the length zero.
    const bool is_ahead = length > overlap * norm(facet.a);
    if (is_ahead && s > -overlap && t > -overlap && s + t < 1 + overlap) {
      nearest = std::min(nearest, length);
    }
  }
  return nearest;
}

}  // namespace

CellPoint nearest_on_boundary(const CoarseMesh& mesh, const Point& point) {
  std::vector<std::pair<double, unsigned>> cells;
  cells.reserve(mesh.cells.size());
  for (unsigned c = 0; c < mesh.cells.size(); ++c) {
    cells.emplace_back(distance_from(bounds(mesh.cells[c]), point), c);
  }
  std::sort(cells.begin(), cells.end());
  CellPoint best;
  double best_distance = HUGE_VAL;
  for (const auto& [at_least, c] : cells) {
    if (at_least >= best_distance) break;
    for (int face = 0; face < 2 * mesh.dim; ++face) {
      // A point may also lie beyond a periodic side, whose faces count as interior ones.
      if (mesh.cells[c].patches[face] < 0 && mesh.periodic_pairs.empty()) continue;
      const CellPoint found = nearest_on_face(mesh, c, face, point);
      const double distance = norm(position(mesh, found) - point);
      if (!(distance < best_distance)) continue;
      best = found;
      best_distance = distance;
    }
  }
  return best;
}

double passage_width(const CoarseMesh& mesh) {
  const std::vector<Facet> facets = facets_of(mesh);
  if (facets.empty()) return Box(mesh.vertices).diameter();
  double area = 0;
  for (const Facet& facet : facets) area += norm(facet.inward());
  // Each ray stands for the same area.
  constexpr int rays = 101;
  std::vector<double> widths;
  double passed = 0;
  for (const Facet& facet : facets) {
    passed += norm(facet.inward());
    const auto due = static_cast<std::size_t>(std::lround(rays * passed / area));
    if (due <= widths.size()) continue;
    const Point center =
        facet.corner + (mesh.dim == 2 ? 0.5 * facet.a : (1.0 / 3) * (facet.a + facet.b));
    widths.resize(due, reach(facets, center, unit(facet.inward())));
  }
  std::sort(widths.begin(), widths.end());
  const double median = widths[widths.size() / 2];
  return std::isfinite(median) ? median : Box(mesh.vertices).diameter();
}

std::vector<Joint> joints_of(const CoarseMesh& mesh, const std::vector<bool>& is_chosen) {
  assert(is_chosen.size() == mesh.patches.size());
  struct Side {
    Point normal;
    bool is_high_order;
  };
  std::map<Key, Side> first_sides;
  std::vector<Joint> joints;
  for (unsigned c = 0; c < mesh.cells.size(); ++c) {
    const CoarseCell& cell = mesh.cells[c];
    for (int face = 0; face < 2 * mesh.dim; ++face) {
      if (cell.patches[face] < 0 || !is_chosen[cell.patches[face]]) continue;
      // The rim of a face is where it meets the cell's other faces.
      for (int other = 0; other < 2 * mesh.dim; ++other) {
        if (other / 2 == face / 2) continue;
        std::vector<unsigned> ends;
        for (int v = 0; v < 1 << mesh.dim; ++v) {
          if ((v >> face / 2 & 1) == face % 2 && (v >> other / 2 & 1) == other % 2) {
            ends.push_back(cell.vertices[v]);
          }
        }
        Point middle = face_center(mesh.dim, face);
        middle[other / 2] = other % 2;
        const Frame frame = frame_at(mesh, {c, middle});
        const Side side{(face % 2 == 1 ? 1 : -1) * unit(frame.cofactor(face / 2)),
                        1 < cell.chart_degree && cell.chart_degree <= highest_order};
        const auto [first, is_new] = first_sides.try_emplace(key_of(ends), side);
        if (is_new) continue;
        const Point& normal = first->second.normal;
        joints.push_back({frame.position,
                          std::atan2(norm(cross(normal, side.normal)), dot(normal, side.normal)),
                          side.is_high_order && first->second.is_high_order, cell.patches[face]});
      }
    }
  }
  return joints;
}

}  // namespace slabflow::problem::mesh
