#pragma once

#include <map>
#include <string>
#include <vector>

#include "slabflow/problem/mesh/draft.h"

namespace slabflow::problem::mesh {

enum class Shape { point, line, triangle, quadrilateral, tetrahedron, prism, hexahedron };

constexpr int highest_order = 4;

int dimension_of(Shape shape);
unsigned corner_count(Shape shape);

/// A cell, or a face that carries boundary ids.
struct Element {
  Shape shape = Shape::point;
  /// Indices into ElementMesh::nodes, in Gmsh's order: the corners, then any of higher order. Those
  /// may be no_vertex, and then follow the others.
  std::vector<unsigned> nodes;
  /// Physical groups, or the material of UCD.
  std::vector<unsigned> ids;
  int line = 0;
  int order = 1;
  /// The number of its curve or surface in Gmsh, or 0.
  int entity = 0;
};

/// A mesh as files hold it.
struct ElementMesh {
  std::vector<Point> nodes;
  std::vector<Element> elements;
  /// By dimension and id.
  std::map<std::pair<int, unsigned>, std::string> physical_names;
  /// The line of a section $Periodic that has a pair, or 0.
  int periodic_line = 0;
  /// The dimension and number of each node's entity. Only Gmsh's format 4 has them.
  std::vector<std::pair<int, int>> node_entities{};
};

/// Halves the triangles and tetrahedra that a smooth boundary would flatten at a corner, and those
/// that share the halved edges.
void open_flat_corners(ElementMesh& source, int dim);

/// Makes cells of the elements of this dimension. If any is a triangle, tetrahedron or prism, all
/// are split at the centres of their edges and faces, into one cell for each corner. See
/// Draft::mends.
Draft to_cells(const ElementMesh& source, int dim, const Origin& origin, bool mends = false);

}  // namespace slabflow::problem::mesh
