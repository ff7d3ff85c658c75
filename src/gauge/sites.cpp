#include "slabflow/gauge/sites.h"

#include "slabflow/mesh/forest.h"
#include "slabflow/support/assertion.h"

namespace slabflow::gauge {
namespace {

constexpr int lanes = VectorizedDouble::count;

void lagrange_basis(const std::vector<double>& nodes, const VectorizedDouble& x,
                    std::vector<VectorizedDouble>& basis) {
  basis.assign(nodes.size(), 1.);
  for (std::size_t i = 0; i < nodes.size(); ++i)
    for (std::size_t j = 0; j < nodes.size(); ++j)
      if (j != i) basis[i] = basis[i] * (x - nodes[j]) * (1 / (nodes[i] - nodes[j]));
}

}  // namespace

Values RegionSites::value(const Field& field, double time) {
  for (auto& [known, evaluator] : evaluators_)
    if (known == &field) return evaluator.value_at(time);
  return evaluators_.emplace_back(&field, Evaluator(field, region_)).second.value_at(time);
}

Spots::Spots(const Mesh& on, int cell, std::vector<Point> references)
    : Sites(on, {{cell, cell, cell, cell}, lanes},
            (static_cast<int>(references.size()) + lanes - 1) / lanes),
      references_(std::move(references)) {
  SLABFLOW_ASSERT(!references_.empty());
  references_.resize(std::size_t(size) * lanes, Point(references_.back()));
}

Values Spots::value(const Field& field, double time) {
  SLABFLOW_ASSERT(field.mesh->id == mesh.id);
  const auto in_time = time_basis(field.n_time_nodes, time);
  std::vector<double> coefficients(field.nodes_per_cell());
  for (int j = 0; j < field.n_time_nodes; ++j)
    for (int node = 0; node < field.nodes_per_cell(); ++node)
      coefficients[node] +=
          in_time[j] * field.at(batch.cells[0], j * field.nodes_per_cell() + node);

  Values values = Values::uninitialised(size);
  std::vector<VectorizedDouble> basis;
  std::vector<VectorizedDouble> sums;
  for (int q = 0; q < size; ++q) {
    sums.assign(coefficients.begin(), coefficients.end());
    std::size_t left = sums.size();
    for (int d = 0; d < mesh.dim; ++d) {
      VectorizedDouble x;
      for (int lane = 0; lane < lanes; ++lane) x[lane] = references_[q * lanes + lane][d];
      lagrange_basis(field.nodes->points, x, basis);
      left /= basis.size();
      for (std::size_t line = 0; line < left; ++line) {
        VectorizedDouble sum = 0;
        for (std::size_t i = 0; i < basis.size(); ++i)
          sum += basis[i] * sums[line * basis.size() + i];
        sums[line] = sum;
      }
    }
    values.data()[q] = sums.front();
  }
  return values;
}

const VectorValues& Spots::position() {
  if (position_) return *position_;
  const CellKey& key = mesh.cells[batch.cells[0]];
  const Chart& chart = mesh.forest->chart(key.tree);
  const Place place = key.place();
  VectorValues& positions = position_.emplace();
  for (int d = 0; d < mesh.dim; ++d) positions[d] = Values::uninitialised(size);
  for (int i = 0; i < size * lanes; ++i) {
    problem::CellPoint point{mesh.forest->coarse_cell(key.tree)};
    Point x = chart.origin();
    for (int d = 0; d < mesh.dim; ++d) {
      point.reference[d] = place[d].at(references_[i][d]);
      for (int c = 0; c < mesh.dim; ++c) x[c] += point.reference[d] * chart.edges()[d][c];
    }
    if (!chart.is_affine()) x = problem::position(mesh.forest->coarse(), point);
    for (int d = 0; d < mesh.dim; ++d) positions[d].data()[i / lanes][i % lanes] = x[d];
  }
  return positions;
}

void add_point_value(double amount, int cell, const Point& reference, double time,
                     Field& covector) {
  const std::vector<double> basis = basis_at(covector, reference);
  const auto in_time = time_basis(covector.n_time_nodes, time);
  for (int j = 0; j < covector.n_time_nodes; ++j)
    for (int node = 0; node < covector.nodes_per_cell(); ++node)
      covector.at(cell, j * covector.nodes_per_cell() + node) += amount * in_time[j] * basis[node];
}

}  // namespace slabflow::gauge
