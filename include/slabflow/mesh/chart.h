#pragma once

#include <array>
#include <vector>

#include "slabflow/basis/tables.h"
#include "slabflow/formula/program.h"
#include "slabflow/problem/coarse_mesh.h"

namespace slabflow {

/// The x, y and z of some points.
using Coordinates = std::array<std::vector<double>, 3>;

/// The map of one coarse cell. Its refined cells are boxes in it, so they tile it exactly.
class Chart {
 public:
  Chart(int dim, const problem::CoarseCell& cell);

  int degree() const { return degree_; }
  bool is_affine() const { return is_affine_; }
  /// Of an affine chart: its value at 0, and its derivative along each reference direction.
  const Point& origin() const { return origin_; }
  const std::array<Point, 3>& edges() const { return edges_; }

  /// The degree that gives the map on a cell of this level as exactly as the chart gives the
  /// domain.
  int degree_at(int level) const;
  Coordinates positions(const Place& place, const Rule& rule) const;
  /// A box around the part of the cell or face that the points of `outline` span.
  formula::Box hull(const Place& place, const Rule& outline) const;

 private:
  int dim_;
  int degree_;
  /// The coordinates of a node share one register.
  std::vector<VectorizedDouble> nodes_;
  bool is_affine_ = false;
  Point origin_{};
  std::array<Point, 3> edges_{};
};

/// The longest diagonal and the shortest distance between the centres of opposite faces.
struct CellSize {
  double diameter = 0;
  double width = 0;
};

CellSize size_of(const Chart& chart, int dim, const Place& place);

}  // namespace slabflow
