#include "slabflow/basis/times.h"

#include <algorithm>

#include "slabflow/support/assertion.h"

namespace slabflow {

double Times::at(double place) const {
  const double hair = std::min(1e-13 * end, length() / 8);
  return std::clamp(start + place * length(), start + hair, end - hair);
}

std::vector<double> Times::instants() const {
  std::vector<double> result = rule->points;
  for (double& time : result) time = at(time);
  return result;
}

std::array<double, most_time_nodes> time_basis(int n_time_nodes, double time) {
  SLABFLOW_ASSERT(n_time_nodes <= most_time_nodes);
  const std::vector<double>& nodes = gauss_radau(n_time_nodes).points;
  std::array<double, most_time_nodes> values{};
  for (int i = 0; i < n_time_nodes; ++i) {
    values[i] = 1;
    for (int j = 0; j < n_time_nodes; ++j)
      if (j != i) values[i] *= (time - nodes[j]) / (nodes[i] - nodes[j]);
  }
  return values;
}

algebra::Dense time_restriction(int time_degree, double from, double to) {
  SLABFLOW_ASSERT(time_degree >= 0 && from <= to);
  const std::vector<double>& nodes = time_nodes(time_degree).points;
  algebra::Dense matrix(time_degree + 1, time_degree + 1);
  for (int i = 0; i < matrix.rows; ++i) {
    const std::vector<double> values = lagrange(nodes, from + nodes[i] * (to - from));
    std::copy(values.begin(), values.end(), &matrix(i, 0));
  }
  return matrix;
}

}  // namespace slabflow
