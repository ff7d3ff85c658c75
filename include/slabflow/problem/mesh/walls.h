#pragma once

#include <optional>
#include <vector>

#include "slabflow/problem/coarse_mesh.h"

// Measures of the boundary's shape.
namespace slabflow::problem::mesh {

/// The point of the boundary that is nearest to this one.
CellPoint nearest_on_boundary(const CoarseMesh& mesh, const Point& point);

/// The median, over the boundary, of the distance along the normal to the opposite wall: the gap
/// of a channel, the diameter of a pipe or a ball, the shortest side of a box.
double passage_width(const CoarseMesh& mesh);

/// A vertex in 2D, or an edge in 3D, at which two boundary faces meet.
struct Joint {
  Point place{};
  /// Between the faces' normals, in radians.
  double angle = 0;
  /// Whether both faces are of cells of order 2 to 4.
  bool is_high_order = false;
  /// That of one of the faces.
  int patch = 0;
};

/// The joints of the faces of the chosen patches with each other.
std::vector<Joint> joints_of(const CoarseMesh& mesh, const std::vector<bool>& is_chosen);

}  // namespace slabflow::problem::mesh
