#include "slabflow/slab/chart.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace slabflow::slab {

Chart::Chart(int dim, const problem::CoarseCell& cell) : dim_(dim), degree_(cell.chart_degree) {
  for (const Point& node : cell.chart) {
    nodes_.emplace_back(0);
    for (int d = 0; d < dim; ++d) nodes_.back()[d] = node[d];
  }
  if (degree_ > 1) return;

  origin_ = cell.chart[0];
  double rounding = 0;
  for (int a = 0; a < dim; ++a)
    for (int d = 0; d < dim; ++d) {
      edges_[a][d] = cell.chart[1 << a][d] - origin_[d];
      rounding = std::max(rounding, 4e-15 * (std::abs(edges_[a][d]) + std::abs(origin_[d])));
    }
  is_affine_ = true;
  for (int d = 0; d < dim; ++d) {
    for (int a = 0; a < dim; ++a)
      if (std::abs(edges_[a][d]) <= rounding) edges_[a][d] = 0;
    for (int vertex = 0; vertex < 1 << dim; ++vertex) {
      double expected = origin_[d];
      for (int a = 0; a < dim; ++a) expected += (vertex >> a & 1) * edges_[a][d];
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
  Coordinates result;
  if (is_affine_) {
    for (int d = 0; d < dim_; ++d) {
      std::vector<double>& values = result[d];
      values.resize(rule.size());
      values[0] = origin_[d];
      std::size_t filled = 1;
      for (int a = 0; a < dim_; ++a) {
        const std::vector<double>& points = rule.axes[a]->points;
        for (std::size_t q = points.size(); q-- > 0;) {
          const double shift = edges_[a][d] * place[a].at(points[q]);
          for (std::size_t i = 0; i < filled; ++i) values[q * filled + i] = values[i] + shift;
        }
        filled *= points.size();
      }
    }
    return result;
  }
  std::vector<Lanes> points(rule.size());
  map_part(Rule(dim_, element_nodes(degree_)), rule, place, Mapping::interpolate, Towards::part,
           nodes_.data(), points.data());
  for (int d = 0; d < dim_; ++d) {
    result[d].resize(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) result[d][i] = points[i][d];
  }
  return result;
}

formula::Box Chart::hull(const Place& place, const Rule& outline) const {
  formula::Box box{};
  if (is_affine_) {
    for (int d = 0; d < dim_; ++d) {
      box[d] = {origin_[d], origin_[d]};
      for (int a = 0; a < dim_; ++a) {
        const double first = edges_[a][d] * place[a].at(outline.axes[a]->points.front());
        const double last = edges_[a][d] * place[a].at(outline.axes[a]->points.back());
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
  for (int a = 0; a < dim_; ++a)
    factors[a] =
        size_of(*outline.axes[a]) == 3 ? &bezier : &value_table(*outline.axes[a], *outline.axes[a]);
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
  for (int corner = 0; corner < count / 2; ++corner) {
    double square = 0;
    for (int d = 0; d < dim; ++d)
      square += std::pow(corners[d][corner] - corners[d][count - 1 - corner], 2);
    size.diameter = std::max(size.diameter, std::sqrt(square));
  }
  for (int a = 0; a < dim; ++a) {
    double square = 0;
    for (int d = 0; d < dim; ++d) {
      double across = 0;
      for (int corner = 0; corner < count; ++corner)
        across += ((corner >> a & 1) != 0 ? 2. : -2.) / count * corners[d][corner];
      square += across * across;
    }
    size.width = std::min(size.width, std::sqrt(square));
  }
  return size;
}

}  // namespace slabflow::slab
