#pragma once

#include <array>
#include <vector>

#include "slabflow/problem/mesh/elements.h"

// Each shape is a product of simplices, so a point in it has barycentric coordinates in each
// factor. A corner, edge, face or the whole element is then a bit mask: the coordinates that do not
// vanish on it. That gives one formula for all shapes, both for the geometry and for splitting.
namespace slabflow::problem::mesh {

using Mask = unsigned;
using Barycentric = std::array<double, 6>;
/// The barycentric coordinates of a node, times the element's order.
using LatticePoint = std::array<int, 6>;

struct Layout {
  int dim;
  /// The coordinates of each simplex.
  std::vector<Mask> factors;
  std::vector<Mask> corners;
  /// The corners of each edge, and in 3D of each face, in the order in which Gmsh lists nodes.
  std::vector<std::vector<int>> rim;

  /// The dimension of a part.
  int rank(Mask part) const;
  Barycentric center(Mask part) const;
};

const Layout& layout_of(Shape shape);

/// The nodes of a complete element, in Gmsh's order. An incomplete one has those up to the edges'.
const std::vector<LatticePoint>& lattice_of(Shape shape, int order);

/// The map from barycentric coordinates into space, in a hierarchical basis: each node adds a
/// bubble that makes up what the earlier ones miss there. So incomplete elements need no more.
class ElementMap {
 public:
  ElementMap(const Element& element, const std::vector<Point>& nodes);

  Point operator()(const Barycentric& at) const;

 private:
  double bubble(const LatticePoint& node, const Barycentric& at) const;

  const Layout& layout_;
  int order_;
  std::vector<std::pair<LatticePoint, Point>> terms_;
};

}  // namespace slabflow::problem::mesh
