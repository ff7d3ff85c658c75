#include "slabflow/problem/mesh/elements.h"

#include <algorithm>
#include <iterator>
#include <numeric>

#include "slabflow/problem/mesh/bending.h"
#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/element_map.h"

namespace slabflow::problem::mesh {
namespace {

std::vector<unsigned> corner_nodes(const Element& element, Mask part) {
  const std::vector<Mask>& corners = layout_of(element.shape).corners;
  std::vector<unsigned> nodes;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    if ((corners[i] & ~part) == 0) nodes.push_back(element.nodes[i]);
  }
  return nodes;
}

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
  CellMaker(const ElementMesh& source, int dim, const Origin& origin, bool mends)
      : source_(source),
        dim_(dim),
        draft_{{dim, source.nodes, {}, {BoundaryPatch{}}},
               std::vector<int>(source.nodes.size()),
               origin,
               {}} {
    draft_.mends = mends;
    draft_.lists_entities = !source.node_entities.empty();
    for (int order = 1; order <= highest_order; ++order) {
      chart_nodes_[order] = points_of(node_grid(dim, order));
    }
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
        cell.vertices[v] = vertex(element, map, parts[v], own_center);
        cell.chart.push_back(draft_.mesh.vertices[cell.vertices[v]]);
      }
      for (int face = 0; face < 2 * dim_; ++face) {
        const Mask part = face_part(parts, face);
        const bool is_outer = layout.rank(part) < dim_;
        const std::vector<unsigned> corners = corner_nodes(element, part);
        const std::optional<int> patch = is_outer ? patch_of(corners) : std::nullopt;
        if (const int entity = is_outer ? entity_of(corners) : 0; entity != 0) {
          draft_.entities[key_of(face_cycle(dim_, cell, face))] = entity;
        }
        cell.patches[face] = patch.value_or(0);
        cell.id_sources[face] = patch ? IdSource::given : IdSource::untagged;
      }
      if (element.order > 1) {
        set_chart(cell, layout, map, parts, element.order);
        straighten(dim_, cell);
      }
      if (draft_.mends && is_mirrored(element, parts)) {
        cell = turned(dim_, cell, {0, 2, 1, 3, 4, 6, 5, 7});
      }
      draft_.mesh.cells.push_back(std::move(cell));
      draft_.lines.push_back(element.line);
      if (!split) break;
    }
  }

  Draft finish() {
    draft_.first_numbers.resize(draft_.ranks.size());
    std::iota(draft_.first_numbers.begin(), draft_.first_numbers.end(), 0U);
    return std::move(draft_);
  }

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
      const Key key = key_of({first, first + corner_count(face.shape)});
      if (face.entity != 0) face_entities_[key] = face.entity;
      for (const unsigned id : face.ids) {
        std::vector<unsigned>& ids = face_ids[key];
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

  /// Gmsh saves no faces outside physical groups, but their nodes tell the entity too.
  int entity_of(const std::vector<unsigned>& corners) const {
    const auto found = face_entities_.find(key_of(corners));
    if (found != face_entities_.end()) return found->second;
    for (const unsigned node : corners) {
      if (node >= source_.node_entities.size()) continue;
      if (const auto [dim, entity] = source_.node_entities[node]; dim == dim_ - 1) return entity;
    }
    return 0;
  }

  unsigned vertex(const Element& element, const ElementMap& map, Mask part, unsigned& own_center) {
    const Layout& layout = layout_of(element.shape);
    const int rank = layout.rank(part);
    const std::vector<unsigned> corners = corner_nodes(element, part);
    if (rank == 0) return corners.front();
    unsigned& index =
        rank == dim_ ? own_center : centers_.try_emplace(key_of(corners), no_vertex).first->second;
    if (index == no_vertex) {
      index = draft_.mesh.vertices.size();
      draft_.mesh.vertices.push_back(map(layout.center(part)));
      draft_.ranks.push_back(rank);
    }
    return index;
  }

  /// The barycentric coordinates are multilinear on the cell, so the element's order is exact.
  void set_chart(CoarseCell& cell, const Layout& layout, const ElementMap& map, const Parts& parts,
                 int order) const {
    const std::vector<Point>& nodes = chart_nodes_[order];
    std::vector<Barycentric> at(nodes.size());
    for (unsigned v = 0; v < parts.size(); ++v) {
      const Barycentric center = layout.center(parts[v]);
      for (std::size_t i = 0; i < at.size(); ++i) {
        const double weight = vertex_weight(v, nodes[i]);
        for (int k = 0; k < 6; ++k) at[i][k] += weight * center[k];
      }
    }
    cell.chart_degree = order;
    cell.chart.resize(at.size());
    std::transform(at.begin(), at.end(), cell.chart.begin(), std::cref(map));
  }

  /// Whether the cell would have a negative volume if its element were straight.
  bool is_mirrored(Element element, const Parts& parts) const {
    element.nodes.resize(corner_count(element.shape));
    CoarseCell cell;
    set_chart(cell, layout_of(element.shape), ElementMap(element, source_.nodes), parts, 1);
    return ChartSampler(dim_, cell_center(dim_)).frames(cell).front().determinant() < 0;
  }

  const ElementMesh& source_;
  int dim_;
  Draft draft_;
  /// By degree.
  std::array<std::vector<Point>, highest_order + 1> chart_nodes_;
  std::map<Key, int> face_patches_, face_entities_;
  std::map<Key, unsigned> centers_;
};

}  // namespace

Draft to_cells(const ElementMesh& source, int dim, const Origin& origin, bool mends) {
  const bool split =
      std::any_of(source.elements.begin(), source.elements.end(), [dim](const Element& element) {
        return dimension_of(element.shape) == dim && corner_count(element.shape) != 1U << dim;
      });
  CellMaker maker(source, dim, origin, mends);
  for (const Element& element : source.elements) {
    if (dimension_of(element.shape) == dim) maker.add(element, split);
  }
  Draft draft = maker.finish();
  draft.mesh.is_split = split;
  return draft;
}

}  // namespace slabflow::problem::mesh
