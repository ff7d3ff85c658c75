#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "slabflow/problem/coarse_mesh.h"
#include "slabflow/problem/mesh/points.h"

namespace slabflow::problem::mesh {

/// A tensor grid in the unit cube: its coordinates in each direction. In 2D the last are {0}.
using Grid = std::array<std::vector<double>, 3>;

Grid cell_grid(int dim, const std::vector<double>& points);
Grid face_grid(int dim, int face, const std::vector<double>& points);
/// Where a chart of this degree has its nodes.
Grid node_grid(int dim, int degree);
/// The grid's points, x fastest.
std::vector<Point> points_of(const Grid& grid);

/// The multilinear function of a cell's vertex, at a point of the unit cube.
double vertex_weight(unsigned vertex, const Point& reference);

/// A chart's value and derivatives at a point. In 2D the third tangent is the z axis.
struct Frame {
  Point position{};
  std::array<Point, 3> tangents{};

  double determinant() const { return dot(tangents[0], cross(tangents[1], tangents[2])); }
  /// The determinant times the gradient of reference coordinate d.
  Point cofactor(int d) const { return cross(tangents[(d + 1) % 3], tangents[(d + 2) % 3]); }
};

/// Evaluates charts on one grid, by sum factorisation.
class ChartSampler {
 public:
  ChartSampler(int dim, Grid grid) : dim_(dim), grid_(std::move(grid)) {}
  ChartSampler(int dim, const Point& reference)
      : ChartSampler(dim, Grid{{{reference[0]}, {reference[1]}, {dim == 3 ? reference[2] : 0}}}) {}

  std::vector<Point> positions(const CoarseCell& cell) { return evaluate(cell, -1); }
  std::vector<Frame> frames(const CoarseCell& cell);

 private:
  /// The Lagrange polynomials at each grid coordinate.
  using Table = std::vector<std::vector<double>>;

  const Table& table(int degree, int direction, int derivative);
  std::vector<Point> evaluate(const CoarseCell& cell, int derivative_direction);

  int dim_;
  Grid grid_;
  std::map<std::array<int, 3>, Table> tables_;
};

Point cell_center(int dim);
Point face_center(int dim, int face);

/// A box that holds the cell with room to spare.
Box bounds(const CoarseCell& cell);

struct Preimage {
  Point reference{};
  /// From the chart's value there to the point, in cell diameters.
  double distance = 0;
};

/// Where in the unit cube the chart takes this value; empty if the point is not in the cell.
std::optional<Preimage> invert(int dim, const CoarseCell& cell, const Point& point);

/// The same cell, turned or mirrored so that its vertex i is the former vertex `former[i]`.
CoarseCell turned(int dim, const CoarseCell& cell, const std::array<unsigned, 8>& former);

}  // namespace slabflow::problem::mesh
