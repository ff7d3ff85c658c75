#pragma once

#include <map>
#include <string>
#include <vector>

#include "slabflow/problem/mesh/draft.h"

namespace slabflow::problem::mesh {

enum class Shape { point, line, triangle, quadrilateral, tetrahedron, prism, hexahedron };

int dimension_of(Shape shape);
unsigned corner_count(Shape shape);

/// A cell, or a face that carries boundary ids.
struct Element {
  Shape shape = Shape::point;
  /// Indices into ElementMesh::nodes, in Gmsh's order: the corners, then any of second order.
  std::vector<unsigned> nodes;
  /// Physical groups, or the material of UCD.
  std::vector<unsigned> ids;
  int line = 0;
};

/// A mesh as files hold it.
struct ElementMesh {
  std::vector<Point> nodes;
  std::vector<Element> elements;
  /// By dimension and id.
  std::map<std::pair<int, unsigned>, std::string> physical_names;
  /// The line of a section $Periodic that has a pair, or 0.
  int periodic_line = 0;
};

/// Makes cells of the elements of this dimension. If any is a triangle, tetrahedron or prism, all
/// are split at the centres of their edges and faces, into one cell for each corner.
Draft to_cells(const ElementMesh& source, int dim, const Origin& origin);

}  // namespace slabflow::problem::mesh
