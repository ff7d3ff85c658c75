#include "analytic_solution.h"

#include <cmath>

#include "slabflow/support/quadrature.h"
#include "slabflow/support/ranks.h"

namespace slabflow::test {
namespace {

constexpr double end_time = 2;

/// The integer points of [0, n)^dim, lexicographic.
std::vector<std::array<int, 3>> lattice(int dim, int n) {
  std::vector<std::array<int, 3>> points;
  for (int k = 0; k < (dim == 3 ? n : 1); ++k)
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i) points.push_back({i, j, k});
  return points;
}

Point shifted(const Point& origin, double step, const std::array<int, 3>& index) {
  return {origin[0] + step * index[0], origin[1] + step * index[1], origin[2] + step * index[2]};
}

Point bell_centre(double time) { return {0.5, 0.1 + 0.4 * time, 0.5}; }

}  // namespace

Point AnalyticSolution::place(const Point& reference) const {
  const auto [a, b, c] = reference;
  const double height = dim == 3 ? c : 0;
  if (shape == "box") return {a + 0.2 * b, 0.8 * b + 0.1 * height, 0.5 * height};
  if (shape == "strip") return {30 * b, 0.5 - 0.5 * a, height};
  const double radius = 0.4 + 0.6 * a;
  return {radius * std::cos(2 * M_PI * b), radius * std::sin(2 * M_PI * b), 0.5 * height};
}

problem::Problem AnalyticSolution::problem() const {
  problem::Problem problem;
  problem.dim = problem.mesh.dim = dim;
  problem.end_time = end_time;
  problem.mesh.patches.resize(1);
  for (int third = 0; third < 3; ++third) {
    problem::CoarseCell& cell = problem.mesh.cells.emplace_back();
    cell.patches.fill(0);
    cell.chart_degree = shape == "ring" ? 8 : 1;
    const std::vector<double>& nodes = gauss_lobatto(cell.chart_degree + 1).points;
    for (const auto& [i, j, k] : lattice(dim, cell.chart_degree + 1))
      cell.chart.push_back(place({nodes[i], (third + nodes[j]) / 3, nodes[k]}));
    for (const auto& [i, j, k] : lattice(dim, 2)) {
      cell.vertices[i + 2 * j + 4 * k] = problem.mesh.vertices.size();
      problem.mesh.vertices.push_back(place({1. * i, (third + j) / 3., 1. * k}));
    }
  }
  return problem;
}

std::vector<double> AnalyticSolution::slab_ends(adapt::Part part) const {
  const int slabs = part == adapt::Part::flow ? flow_slabs : transport_slabs;
  std::vector<double> ends(slabs);
  for (int i = 0; i < slabs; ++i) ends[i] = end_time * (i + 1) / slabs;
  return ends;
}

void AnalyticSolution::add_cell(adapt::Snapshot& snapshot, const Point& corner, double size) const {
  for (const auto& index : lattice(dim, degree + 1))
    snapshot.nodes.push_back(place(shifted(corner, size / degree, index)));
  snapshot.cell_fields.front().values.push_back(snapshot.nodes.back()[0]);
  ++snapshot.cells;
}

void AnalyticSolution::add_fields(adapt::Snapshot& snapshot, adapt::Part part, double time) const {
  const Point centre = place(bell_centre(time));
  std::vector<double> concentration;
  std::vector<double> velocity;
  std::vector<double> signed_field;
  for (const auto& [x, y, z] : snapshot.nodes) {
    const double distance = std::hypot(x - centre[0], y - centre[1], z - centre[2]);
    concentration.push_back(shape == "box" ? (1 + time) * std::pow(0.3 + x - 2 * y + 3 * z, degree)
                                           : std::exp(-10 * distance * distance));
    velocity.insert(velocity.end(), {-y, x + time, z});
    signed_field.push_back(x + (1 - time) * y);
  }
  if (part == adapt::Part::flow)
    snapshot.node_fields = {{"velocity", 3, velocity}, {"pressure", 1, signed_field}};
  else
    snapshot.node_fields = {
        {"concentration", 1, concentration}, {"velocity", 3, velocity}, {"dual", 1, signed_field}};
}

adapt::Snapshot AnalyticSolution::snapshot(adapt::Part part, double time) const {
  adapt::Snapshot snapshot;
  snapshot.dim = dim;
  snapshot.degree = degree;
  snapshot.cell_fields = {{"indicator", 1, {}}};
  const double size = 1. / cells_per_direction;
  for (const auto& index : lattice(dim, cells_per_direction)) {
    if (ranks::count() > 1 && ranks::self() != 1 + index[1] % (ranks::count() - 1)) continue;
    const Point corner = shifted({}, size, index);
    if (part == adapt::Part::flow || std::abs(corner[1] + size / 2 - bell_centre(time)[1]) > 0.12)
      add_cell(snapshot, corner, size);
    else
      for (const auto& child : lattice(dim, 2))
        add_cell(snapshot, shifted(corner, size / 2, child), size / 2);
  }
  add_fields(snapshot, part, time);
  return snapshot;
}

}  // namespace slabflow::test
