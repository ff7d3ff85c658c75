// If all edges of a triangle or tetrahedron at one corner lie on a smooth boundary, they lie in its
// tangent plane, and the Jacobian vanishes there however the interior is bent. Halving the inner
// edge that is opposite to the corner gives each half an edge that leads into the domain.

#include <algorithm>
#include <set>

#include "slabflow/problem/mesh/element_map.h"
#include "slabflow/problem/mesh/points.h"

namespace slabflow::problem::mesh {
namespace {

bool is_simplex(const Element& element) { return layout_of(element.shape).factors.size() == 1; }

/// The vertices of each, in a cycle.
using Faces = std::map<Key, std::vector<unsigned>>;

Faces boundary_faces(const ElementMesh& source, int dim) {
  Faces lone_faces;
  for (const Element& element : source.elements) {
    if (dimension_of(element.shape) != dim) continue;
    for (const std::vector<int>& side : layout_of(element.shape).rim) {
      if (static_cast<int>(side.size()) < dim) continue;
      std::vector<unsigned> cycle;
      for (const int corner : side) cycle.push_back(element.nodes[corner]);
      const auto [face, is_new] = lone_faces.try_emplace(key_of(cycle), cycle);
      if (!is_new) lone_faces.erase(face);
    }
  }
  return lone_faces;
}

std::set<Key> edges_of(const Faces& faces) {
  std::set<Key> edges;
  for (const auto& [key, cycle] : faces) {
    for (std::size_t i = 0; i < cycle.size(); ++i) {
      edges.insert(key_of({cycle[i], cycle[(i + 1) % cycle.size()]}));
    }
  }
  return edges;
}

/// Tells the simplices that stand in a true edge or corner of the domain.
class SharpEdges {
 public:
  SharpEdges(const ElementMesh& source, int dim, const Faces& boundary)
      : nodes_(source.nodes), dim_(dim), boundary_(boundary) {
    for (const Element& face : source.elements) {
      if (dimension_of(face.shape) != dim - 1 || !is_simplex(face)) continue;
      entities_[key_of({face.nodes.begin(), face.nodes.begin() + dim})] = face.entity;
    }
  }

  /// Whether it has just two boundary faces, which turn sharply and are not of one Gmsh surface.
  bool hold(const Element& simplex) const {
    constexpr double cosine_of_least_turn = 0.5;
    std::vector<Point> normals;
    std::vector<int> entities;
    for (int apex = 0; apex <= dim_; ++apex) {
      std::vector<unsigned> face(simplex.nodes.begin(), simplex.nodes.begin() + dim_ + 1);
      face.erase(face.begin() + apex);
      if (boundary_.count(key_of(face)) == 0) continue;
      const Point& base = nodes_[face[0]];
      const Point normal =
          unit(cross(nodes_[face[1]] - base, dim_ == 3 ? nodes_[face[2]] - base : Point{0, 0, 1}));
      normals.push_back(std::copysign(1., dot(normal, nodes_[simplex.nodes[apex]] - base)) *
                        normal);
      const auto entity = entities_.find(key_of(face));
      entities.push_back(entity == entities_.end() ? 0 : entity->second);
    }
    return normals.size() == 2 && entities[0] != entities[1] &&
           dot(normals[0], normals[1]) < cosine_of_least_turn;
  }

 private:
  const std::vector<Point>& nodes_;
  int dim_;
  const Faces& boundary_;
  std::map<Key, int> entities_;
};

/// The inner edges that are opposite to a corner whose own edges are all on the boundary.
std::set<Key> edges_facing_flat_corners(const ElementMesh& source, int dim) {
  const Faces faces = boundary_faces(source, dim);
  const std::set<Key> boundary = edges_of(faces);
  const SharpEdges sharp_edges(source, dim, faces);
  std::set<Key> edges;
  for (const Element& element : source.elements) {
    if (dimension_of(element.shape) != dim || !is_simplex(element)) continue;
    const auto edge = [&](int a, int b) { return key_of({element.nodes[a], element.nodes[b]}); };
    std::vector<Key> inner;
    std::vector<bool> has_inner_edge(dim + 1);
    for (int a = 0; a <= dim; ++a) {
      for (int b = 0; b < a; ++b) {
        if (boundary.count(edge(a, b)) > 0) continue;
        inner.push_back(edge(a, b));
        has_inner_edge[a] = has_inner_edge[b] = true;
      }
    }
    if (std::count(has_inner_edge.begin(), has_inner_edge.end(), false) > 0 &&
        !sharp_edges.hold(element)) {
      edges.insert(inner.begin(), inner.end());
    }
  }
  return edges;
}

/// Only simplices can be halved, and tagged faces and the borders of groups must keep their shape.
void drop_fixed_edges(const ElementMesh& source, int dim, std::set<Key>& edges) {
  std::map<Key, const std::vector<unsigned>*> groups;
  for (const Element& element : source.elements) {
    for (const std::vector<int>& side : layout_of(element.shape).rim) {
      const Key edge = key_of({element.nodes[side[0]], element.nodes[side[1]]});
      if (edges.count(edge) == 0) continue;
      if (dimension_of(element.shape) != dim || !is_simplex(element) ||
          *groups.try_emplace(edge, &element.ids).first->second != element.ids) {
        edges.erase(edge);
      }
    }
  }
}

/// The element with one corner moved to `middle`. Its new edges are straight.
Element half_of(Element element, int corner, unsigned middle) {
  const std::vector<LatticePoint>& lattice = lattice_of(element.shape, element.order);
  for (std::size_t i = 0; i < element.nodes.size(); ++i) {
    if (lattice[i][corner] > 0) element.nodes[i] = no_vertex;
  }
  element.nodes[corner] = middle;
  return element;
}

/// All elements take their edges in the same order, so their pieces fit together.
void add_pieces(const Element& element, const std::map<Key, unsigned>& middles,
                std::vector<Element>& pieces) {
  const std::vector<int>* ends = nullptr;
  unsigned first = no_vertex;
  for (const std::vector<int>& side : layout_of(element.shape).rim) {
    const auto found = middles.find(key_of({element.nodes[side[0]], element.nodes[side[1]]}));
    if (found == middles.end() || found->second >= first) continue;
    first = found->second;
    ends = &side;
  }
  if (ends == nullptr) {
    pieces.push_back(element);
    return;
  }
  for (int end = 0; end < 2; ++end) {
    add_pieces(half_of(element, (*ends)[end], first), middles, pieces);
  }
}

}  // namespace

void open_flat_corners(ElementMesh& source, int dim) {
  std::set<Key> edges = edges_facing_flat_corners(source, dim);
  drop_fixed_edges(source, dim, edges);
  std::map<Key, unsigned> middles;
  for (const Key& edge : edges) {
    middles[edge] = source.nodes.size();
    source.nodes.push_back(0.5 * (source.nodes[edge[0]] + source.nodes[edge[1]]));
  }
  std::vector<Element> pieces;
  for (const Element& element : source.elements) add_pieces(element, middles, pieces);
  source.elements = std::move(pieces);
}

}  // namespace slabflow::problem::mesh
