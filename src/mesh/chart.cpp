#include "slabflow/mesh/chart.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "slabflow/support/assertion.h"

namespace slabflow {

Chart::Chart(int dim, const problem::CoarseCell& cell) : dim_(dim), degree_(cell.chart_degree) {
  SLABFLOW_ASSERT(static_cast<int>(cell.chart.size()) == Rule(dim, element_nodes(degree_)).size());
  for (const Point& node : cell.chart) {
    nodes_.emplace_back(0);
    for (int d = 0; d < dim; ++d) nodes_.back()[d] = node[d];
  }
  if (degree_ > 1) return;

  // The map is affine if the edges at vertex 0 give all vertices, up to the coordinates' rounding.
  // Bit `axis` of a vertex's number is its reference coordinate.
  origin_ = cell.chart[0];
  double rounding = 0;
  for (int axis = 0; axis < dim; ++axis)
    for (int d = 0; d < dim; ++d) {
      edges_[axis][d] = cell.chart[1 << axis][d] - origin_[d];
      rounding = std::max(rounding, 4e-15 * (std::abs(edges_[axis][d]) + std::abs(origin_[d])));
    }
  is_affine_ = true;
  for (int d = 0; d < dim; ++d) {
    // Exact zeros let the kernels skip the mixed terms of a cell that is aligned with the axes.
    for (int axis = 0; axis < dim; ++axis)
      if (std::abs(edges_[axis][d]) <= rounding) edges_[axis][d] = 0;
    for (int vertex = 0; vertex < 1 << dim; ++vertex) {
      double expected = origin_[d];
      for (int axis = 0; axis < dim; ++axis) expected += (vertex >> axis & 1) * edges_[axis][d];
      is_affine_ = is_affine_ && std::abs(expected - nodes_[vertex][d]) <= 4 * rounding;
    }
  }
}

int Chart::degree_at(int level) const {
  if (degree_ <= 4) return degree_;
  // Each degree gains (digits / degree_) binary digits on the coarse cell, and one more a level.
  constexpr double digits = 40;
  return std::max(3, static_cast<int>(std::ceil(digits / (digits / degree_ + level) - 1e-9)));
}

Coordinates Chart::positions(const Place& place, const Rule& rule) const {
  SLABFLOW_ASSERT(rule.dim == dim_);
  Coordinates result;
  if (is_affine_) {
    for (int d = 0; d < dim_; ++d) {
      std::vector<double>& values = result[d];
      values.resize(rule.size());
      values[0] = origin_[d];
      // One axis at a time, in place, as in Geometry::affine_position.
      std::size_t filled = 1;
      for (int axis = 0; axis < dim_; ++axis) {
        const std::vector<double>& points = rule.axes[axis]->points;
        for (std::size_t point = points.size(); point-- > 0;) {
          const double shift = edges_[axis][d] * place[axis].at(points[point]);
          for (std::size_t earlier = 0; earlier < filled; ++earlier)
            values[point * filled + earlier] = values[earlier] + shift;
        }
        filled *= points.size();
      }
    }
    return result;
  }
  std::vector<VectorizedDouble> points(rule.size());
  map_part(Rule(dim_, element_nodes(degree_)), rule, place, Mapping::interpolate, Towards::part,
           nodes_.data(), points.data());
  for (int d = 0; d < dim_; ++d) {
    result[d].resize(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) result[d][i] = points[i][d];
  }
  return result;
}

formula::Box Chart::hull(const Place& place, const Rule& outline) const {
  SLABFLOW_ASSERT(outline.dim == dim_);
  formula::Box box{};
  if (is_affine_) {
    for (int d = 0; d < dim_; ++d) {
      box[d] = {origin_[d], origin_[d]};
      for (int axis = 0; axis < dim_; ++axis) {
        const double first = edges_[axis][d] * place[axis].at(outline.axes[axis]->points.front());
        const double last = edges_[axis][d] * place[axis].at(outline.axes[axis]->points.back());
        box[d].lower += std::min(first, last);
        box[d].upper += std::max(first, last);
      }
    }
    return box;
  }
  // A parabola lies within its Bezier points, and the chart is close to the parabola.
  Dense bezier(3, 3);
  bezier.entries = {1, 0, 0, -0.5, 2, -0.5, 0, 0, 1};
  const Coordinates points = positions(place, outline);
  Factors factors{};
  for (int axis = 0; axis < dim_; ++axis)
    factors[axis] = size_of(*outline.axes[axis]) == 3
                        ? &bezier
                        : &value_table(*outline.axes[axis], *outline.axes[axis]);
  std::vector<double> controls(points[0].size());
  for (int d = 0; d < dim_; ++d) {
    contract(dim_, factors, points[d].data(), controls.data());
    const auto [lower, upper] = std::minmax_element(controls.begin(), controls.end());
    box[d] = {*lower, *upper};
  }
  return box;
}

CellSize size_of(const Chart& chart, int dim, const Place& place) {
  const Coordinates corners = chart.positions(place, Rule(dim, element_nodes(1)));
  const int count = 1 << dim;
  CellSize size{0, std::numeric_limits<double>::infinity()};
  // Opposite corners differ in all bits of their numbers.
  for (int corner = 0; corner < count / 2; ++corner) {
    double square = 0;
    for (int d = 0; d < dim; ++d)
      square += std::pow(corners[d][corner] - corners[d][count - 1 - corner], 2);
    size.diameter = std::max(size.diameter, std::sqrt(square));
  }
  for (int axis = 0; axis < dim; ++axis) {
    double square = 0;
    for (int d = 0; d < dim; ++d) {
      // A face's centre is the mean of its count / 2 corners.
      double across = 0;
      for (int corner = 0; corner < count; ++corner)
        across += ((corner >> axis & 1) != 0 ? 2. : -2.) / count * corners[d][corner];
      square += across * across;
    }
    size.width = std::min(size.width, std::sqrt(square));
  }
  return size;
}

}  // namespace slabflow
