#include "slabflow/problem/mesh/chart.h"

#include <fmt/core.h>

#include "slabflow/support/quadrature.h"

namespace slabflow::problem::mesh {

std::string to_text(const Point& point, int dim) {
  return dim == 2 ? fmt::format("({:.6g}, {:.6g})", point[0], point[1])
                  : fmt::format("({:.6g}, {:.6g}, {:.6g})", point[0], point[1], point[2]);
}

Grid cell_grid(int dim, const std::vector<double>& points) {
  return {points, points, dim == 3 ? points : std::vector<double>{0}};
}

Grid face_grid(int dim, int face, const std::vector<double>& points) {
  Grid grid = cell_grid(dim, points);
  grid[face / 2] = {static_cast<double>(face % 2)};
  return grid;
}

Grid node_grid(int dim, int degree) { return cell_grid(dim, gauss_lobatto(degree + 1).points); }

std::vector<Point> points_of(const Grid& grid) {
  std::vector<Point> points;
  points.reserve(grid[0].size() * grid[1].size() * grid[2].size());
  for (const double z : grid[2]) {
    for (const double y : grid[1]) {
      for (const double x : grid[0]) points.push_back({x, y, z});
    }
  }
  return points;
}

double vertex_weight(unsigned vertex, const Point& reference) {
  double weight = 1;
  for (int d = 0; d < 3; ++d) weight *= (vertex >> d & 1U) != 0 ? reference[d] : 1 - reference[d];
  return weight;
}

const ChartSampler::Table& ChartSampler::table(int degree, int direction, int derivative) {
  Table& rows = tables_[{degree, direction, derivative}];
  if (rows.empty()) {
    for (const double x : grid_[direction]) {
      rows.push_back(lagrange(gauss_lobatto(degree + 1).points, x, derivative));
    }
  }
  return rows;
}

std::vector<Point> ChartSampler::evaluate(const CoarseCell& cell, int derivative_direction) {
  const std::size_t n = cell.chart_degree + 1;
  std::vector<Point> values = cell.chart, next;
  // Each pass contracts the fastest index, and makes the grid's index the slowest.
  for (int d = 0; d < dim_; ++d) {
    const Table& rows = table(cell.chart_degree, d, d == derivative_direction ? 1 : 0);
    next.clear();
    next.reserve(rows.size() * values.size() / n);
    for (const std::vector<double>& row : rows) {
      for (std::size_t first = 0; first < values.size(); first += n) {
        Point sum{};
        for (std::size_t i = 0; i < n; ++i) sum += row[i] * values[first + i];
        next.push_back(sum);
      }
    }
    values.swap(next);
  }
  return values;
}

std::vector<Frame> ChartSampler::frames(const CoarseCell& cell) {
  const std::vector<Point> values = positions(cell);
  std::vector<Frame> result(values.size());
  for (std::size_t q = 0; q < values.size(); ++q) {
    result[q].position = values[q];
    result[q].tangents[2] = {0, 0, 1};
  }
  for (int d = 0; d < dim_; ++d) {
    const std::vector<Point> tangents = evaluate(cell, d);
    for (std::size_t q = 0; q < values.size(); ++q) result[q].tangents[d] = tangents[q];
  }
  return result;
}

Point cell_center(int dim) { return {0.5, 0.5, dim == 3 ? 0.5 : 0}; }

Point face_center(int dim, int face) {
  Point center = cell_center(dim);
  center[face / 2] = face % 2;
  return center;
}

Box bounds(const CoarseCell& cell) {
  Box box(cell.chart);
  // A curved chart bulges beyond its nodes.
  const double room = box.tolerance(cell.chart_degree == 1 ? 1e-8 : 0.2);
  box.low = box.low - Point{room, room, room};
  box.high = box.high + Point{room, room, room};
  return box;
}

namespace {

/// Newton's method, kept inside the unit cube. The distance is absolute.
Preimage newton(int dim, const CoarseCell& cell, const Point& point, Point reference) {
  Preimage best{reference, HUGE_VAL};
  for (int step = 0; step < 30; ++step) {
    const Frame frame = ChartSampler(dim, reference).frames(cell).front();
    const Point miss = point - frame.position;
    if (norm(miss) < best.distance) best = {reference, norm(miss)};
    const Point before = reference;
    for (int d = 0; d < dim; ++d) {
      const double change = dot(frame.cofactor(d), miss) / frame.determinant();
      reference[d] = std::clamp(reference[d] + change, 0.0, 1.0);
    }
    if (!(norm(reference - before) > 1e-14)) break;
  }
  return best;
}

}  // namespace

std::optional<Preimage> invert(int dim, const CoarseCell& cell, const Point& point) {
  const Box box(cell.chart);
  // A chart of high degree only approximates the curved boundary that the user has in mind.
  const double tolerance = box.tolerance(cell.chart_degree > 2 ? 1e-6 : 1e-9);
  Preimage found = newton(dim, cell, point, cell_center(dim));
  if (found.distance > tolerance) {
    const auto nearest = std::min_element(
        cell.chart.begin(), cell.chart.end(),
        [&](const Point& a, const Point& b) { return norm(a - point) < norm(b - point); });
    const std::vector<Point> nodes = points_of(node_grid(dim, cell.chart_degree));
    found = newton(dim, cell, point, nodes[nearest - cell.chart.begin()]);
  }
  if (found.distance > tolerance) return std::nullopt;
  found.distance /= box.diameter();
  return found;
}

CoarseCell turned(int dim, const CoarseCell& cell, const std::array<unsigned, 8>& former) {
  CoarseCell result = cell;
  for (int v = 0; v < 1 << dim; ++v) result.vertices[v] = cell.vertices[former[v]];

  const int n = cell.chart_degree + 1;
  const std::array<int, 3> former_strides{1, n, n * n};
  std::array<int, 3> strides{};
  int first = 0;
  for (int d = 0; d < dim; ++d) {
    const int axis = static_cast<int>((former[0] ^ former[1 << d]) / 2);  // bit 1, 2, 4 to 0, 1, 2
    const int reversed = static_cast<int>(former[0] >> axis & 1U);
    strides[d] = (1 - 2 * reversed) * former_strides[axis];
    first += reversed * (n - 1) * former_strides[axis];
    for (int side = 0; side < 2; ++side) {
      result.patches[2 * d + side] = cell.patches[2 * axis + (side ^ reversed)];
      result.id_sources[2 * d + side] = cell.id_sources[2 * axis + (side ^ reversed)];
    }
  }
  for (int i = 0; i < static_cast<int>(cell.chart.size()); ++i) {
    result.chart[i] =
        cell.chart[first + i % n * strides[0] + i / n % n * strides[1] + i / (n * n) * strides[2]];
  }
  return result;
}

}  // namespace slabflow::problem::mesh
