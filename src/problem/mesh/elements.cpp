// Each shape is a product of simplices, so a point in it has barycentric coordinates in each
// factor. A corner, edge, face or the whole element is then a bit mask: the coordinates that do not
// vanish on it. That gives one formula for all shapes, both for the geometry and for splitting.

#include "slabflow/problem/mesh/elements.h"

#include <algorithm>
#include <bitset>
#include <iterator>

#include "slabflow/problem/mesh/bending.h"
#include "slabflow/problem/mesh/chart.h"

namespace slabflow::problem::mesh {
namespace {

using Mask = unsigned;
using Barycentric = std::array<double, 6>;

int bit_count(Mask mask) { return static_cast<int>(std::bitset<6>(mask).count()); }

struct Layout {
  int dim;
  std::vector<Mask> corners;
  /// For each further node in Gmsh's order, two opposite corners of what it is the centre of.
  std::vector<std::array<int, 2>> centers;

  Mask node(std::size_t i) const {
    if (i < corners.size()) return corners[i];
    const auto [a, b] = centers[i - corners.size()];
    return corners[a] | corners[b];
  }
  int rank(Mask part) const { return bit_count(part) - bit_count(corners[0]); }
};

const Layout& layout_of(Shape shape) {
  // clang-format off
  static const std::array<Layout, 7> layouts{{
      {0, {1}, {}},
      {1, {1, 2}, {{0, 1}}},
      {2, {1, 2, 4}, {{0, 1}, {1, 2}, {2, 0}}},
      {2, {0b0101, 0b0110, 0b1010, 0b1001}, {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 2}}},
      {3, {1, 2, 4, 8}, {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}}},
      {3, {0b01001, 0b01010, 0b01100, 0b10001, 0b10010, 0b10100},
       {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5},
        {0, 4}, {0, 5}, {1, 5}}},
      {3, {0b010101, 0b010110, 0b011010, 0b011001, 0b100101, 0b100110, 0b101010, 0b101001},
       {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6},
        {6, 7}, {0, 2}, {0, 5}, {0, 7}, {1, 6}, {2, 7}, {4, 6}, {0, 6}}}}};
  // clang-format on
  return layouts[static_cast<int>(shape)];
}

/// The map from barycentric coordinates into space, in the hierarchical basis: each node adds a
/// bubble that makes up what the earlier ones miss there. So incomplete elements need no more.
class ElementMap {
 public:
  ElementMap(const Element& element, const std::vector<Point>& nodes)
      : element_(element), layout_(layout_of(element.shape)) {
    for (std::size_t i = 0; i < element.nodes.size(); ++i) {
      const Point surplus = nodes[element.nodes[i]] - (*this)(center(layout_.node(i)));
      terms_.emplace_back(layout_.node(i), surplus);
    }
  }

  Point operator()(const Barycentric& at) const {
    Point sum{};
    for (const auto& [part, surplus] : terms_) {
      double bubble = 1 << 2 * layout_.rank(part);
      for (int k = 0; k < 6; ++k) bubble *= (part >> k & 1U) != 0 ? at[k] : 1;
      sum += bubble * surplus;
    }
    return sum;
  }

  Barycentric center(Mask part) const {
    Barycentric sum{};
    int count = 0;
    for (const Mask corner : layout_.corners) {
      if ((corner & ~part) != 0) continue;
      for (int k = 0; k < 6; ++k) sum[k] += corner >> k & 1U;
      ++count;
    }
    for (double& entry : sum) entry /= count;
    return sum;
  }

  std::vector<unsigned> corner_nodes(Mask part) const {
    std::vector<unsigned> nodes;
    for (std::size_t i = 0; i < layout_.corners.size(); ++i) {
      if ((layout_.corners[i] & ~part) == 0) nodes.push_back(element_.nodes[i]);
    }
    return nodes;
  }

 private:
  const Element& element_;
  const Layout& layout_;
  std::vector<std::pair<Mask, Point>> terms_;
};

/// A cell inside an element: the parts of the element whose centres are its vertices.
using Parts = std::vector<Mask>;

/// The cell at a corner; with `split` off, the whole quadrilateral or hexahedron.
Parts parts_at(const Layout& layout, Mask corner, bool split) {
  Parts parts{corner};
  for (const Mask neighbour : layout.corners) {
    if (layout.rank(corner | neighbour) != 1) continue;
    for (std::size_t i = 0, half = parts.size(); i < half; ++i) {
      parts.push_back(split ? parts[i] | neighbour : parts[i] ^ corner ^ neighbour);
    }
  }
  return parts;
}

class CellMaker {
 public:
  CellMaker(const ElementMesh& source, int dim, const Origin& origin)
      : source_(source),
        dim_(dim),
        draft_{{dim, source.nodes, {}, {BoundaryPatch{}}},
               std::vector<int>(source.nodes.size()),
               origin,
               {}},
        quadratic_nodes_(points_of(node_grid(dim, 2))) {
    make_patches();
  }

  void add(const Element& element, bool split) {
    const Layout& layout = layout_of(element.shape);
    const ElementMap map(element, source_.nodes);
    unsigned own_center = no_vertex;
    for (const Mask corner : layout.corners) {
      const Parts parts = parts_at(layout, corner, split);
      CoarseCell cell;
      std::remove_copy(element.ids.begin(), element.ids.end(), std::back_inserter(cell.group_ids),
                       0U);
      for (std::size_t v = 0; v < parts.size(); ++v) {
        cell.vertices[v] = vertex(map, parts[v], layout.rank(parts[v]), own_center);
        cell.chart.push_back(draft_.mesh.vertices[cell.vertices[v]]);
      }
      for (int face = 0; face < 2 * dim_; ++face) {
        const Mask part = face_part(parts, face);
        const std::optional<int> patch =
            layout.rank(part) < dim_ ? patch_of(map.corner_nodes(part)) : std::nullopt;
        cell.patches[face] = patch.value_or(0);
        cell.id_sources[face] = patch ? IdSource::given : IdSource::untagged;
      }
      if (element.nodes.size() > layout.corners.size()) curve(cell, map, parts);
      draft_.mesh.cells.push_back(std::move(cell));
      draft_.lines.push_back(element.line);
      if (!split) break;
    }
  }

  Draft finish() { return std::move(draft_); }

 private:
  /// The smallest part of the element that holds a face of the cell.
  static Mask face_part(const Parts& parts, int face) {
    Mask part = 0;
    for (int v = 0; v < static_cast<int>(parts.size()); ++v) {
      if ((v >> face / 2 & 1) == face % 2) part |= parts[v];
    }
    return part;
  }

  void make_patches() {
    std::map<Key, std::vector<unsigned>> face_ids;
    for (const Element& face : source_.elements) {
      if (dimension_of(face.shape) != dim_ - 1) continue;
      const auto first = face.nodes.begin();
      for (const unsigned id : face.ids) {
        std::vector<unsigned>& ids = face_ids[key_of({first, first + corner_count(face.shape)})];
        if (id != 0 && std::count(ids.begin(), ids.end(), id) == 0) ids.push_back(id);
      }
    }
    std::map<std::vector<unsigned>, int> numbers{{{}, 0}};
    for (const auto& [key, ids] : face_ids) {
      const auto [number, is_new] = numbers.try_emplace(ids, numbers.size());
      face_patches_[key] = number->second;
      if (!is_new) continue;
      BoundaryPatch patch{"", {}, ids.front(), {ids.begin() + 1, ids.end()}};
      for (const unsigned id : ids) {
        const auto name = source_.physical_names.find({dim_ - 1, id});
        if (name != source_.physical_names.end()) patch.physical_names.push_back(name->second);
      }
      draft_.mesh.patches.push_back(patch);
    }
  }

  /// Empty if the source gives this face no id.
  std::optional<int> patch_of(const std::vector<unsigned>& corners) const {
    const auto found = face_patches_.find(key_of(corners));
    if (found == face_patches_.end()) return std::nullopt;
    return found->second;
  }

  unsigned vertex(const ElementMap& map, Mask part, int rank, unsigned& own_center) {
    const std::vector<unsigned> corners = map.corner_nodes(part);
    if (rank == 0) return corners.front();
    unsigned& index =
        rank == dim_ ? own_center : centers_.try_emplace(key_of(corners), no_vertex).first->second;
    if (index == no_vertex) {
      index = draft_.mesh.vertices.size();
      draft_.mesh.vertices.push_back(map(map.center(part)));
      draft_.ranks.push_back(rank);
    }
    return index;
  }

  /// The barycentric coordinates are multilinear on the cell, so degree 2 is exact.
  void curve(CoarseCell& cell, const ElementMap& map, const Parts& parts) const {
    std::vector<Barycentric> at(quadratic_nodes_.size());
    for (unsigned v = 0; v < parts.size(); ++v) {
      const Barycentric center = map.center(parts[v]);
      for (std::size_t i = 0; i < at.size(); ++i) {
        const double weight = vertex_weight(v, quadratic_nodes_[i]);
        for (int k = 0; k < 6; ++k) at[i][k] += weight * center[k];
      }
    }
    cell.chart_degree = 2;
    cell.chart.resize(at.size());
    std::transform(at.begin(), at.end(), cell.chart.begin(), std::cref(map));
    straighten(dim_, cell);
  }

  const ElementMesh& source_;
  int dim_;
  Draft draft_;
  std::vector<Point> quadratic_nodes_;
  std::map<Key, int> face_patches_;
  std::map<Key, unsigned> centers_;
};

}  // namespace

int dimension_of(Shape shape) { return layout_of(shape).dim; }
unsigned corner_count(Shape shape) { return layout_of(shape).corners.size(); }

Draft to_cells(const ElementMesh& source, int dim, const Origin& origin) {
  const bool split =
      std::any_of(source.elements.begin(), source.elements.end(), [dim](const Element& element) {
        return dimension_of(element.shape) == dim && corner_count(element.shape) != 1U << dim;
      });
  CellMaker maker(source, dim, origin);
  for (const Element& element : source.elements) {
    if (dimension_of(element.shape) == dim) maker.add(element, split);
  }
  return maker.finish();
}

}  // namespace slabflow::problem::mesh
