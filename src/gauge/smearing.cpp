#include "slabflow/gauge/smearing.h"

#include <algorithm>
#include <cmath>

#include "slabflow/support/ranks.h"

namespace slabflow::gauge {
namespace {

/// Chosen on the random problems of bench/.
constexpr double smeared_ratio = 0.4;
constexpr double doubt_of_smeared = 4;

/// An error below this part of the solution's whole range is a ripple, and no layer.
constexpr double least_layer = 0.05;

struct Range {
  double lowest = HUGE_VAL, highest = -HUGE_VAL;

  void add(double value) {
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }
  double size() const { return highest - lowest; }
};

Range range_of(const Field& field, int cell, int time_node) {
  Range range;
  for (int node = 0; node < field.nodes_per_cell(); ++node)
    range.add(field.at(cell, time_node * field.nodes_per_cell() + node));
  return range;
}

/// At the end of the step. Collective.
double whole_range(const Field& field) {
  Range whole;
  for (int cell = 0; cell < field.mesh->size(); ++cell) {
    const Range range = range_of(field, cell, field.n_time_nodes - 1);
    whole.add(range.lowest);
    whole.add(range.highest);
  }
  return ranks::max(whole.highest) - ranks::min(whole.lowest);
}

}  // namespace

double smearing(double range_of_solution, double range_of_error) {
  const double limit = smeared_ratio * range_of_solution;
  return range_of_error < limit ? std::pow(range_of_error / limit, 2) : 1;
}

Field smeared_parts(const Field& solution, const Field& error) {
  const Rule1D& times = time_nodes(error);
  const Field u = with_time_degree({solution}, error.n_time_nodes - 1).front();
  const double layer = least_layer * whole_range(u);
  Field parts(error.mesh, gauss(1), 1);
  for (int cell = 0; cell < error.mesh->size(); ++cell)
    for (int j = 0; j < error.n_time_nodes; ++j) {
      const double range = range_of(error, cell, j).size();
      parts.at(cell, 0) += times.weights[j] * doubt_of_smeared * range *
                           smearing(range_of(u, cell, j).size(), range) *
                           (range < layer ? range / layer : 1);
    }
  return parts;
}

void add_smeared_reading(const Field& covector, const Field& smeared, std::vector<double>& doubts) {
  const Rule rule(covector.mesh->dim, *covector.nodes);
  const int nodes = rule.size();
  std::vector<double> weights(nodes);
  for (int node = 0; node < nodes; ++node) weights[node] = rule.weight(node);
  for (int cell = 0; cell < covector.mesh->size(); ++cell)
    for (int first = 0; first < static_cast<int>(covector.batch_size()); first += nodes) {
      double sum = 0;
      double uneven = 0;
      for (int node = 0; node < nodes; ++node) sum += covector.at(cell, first + node);
      for (int node = 0; node < nodes; ++node)
        uneven += std::abs(covector.at(cell, first + node) - weights[node] * sum);
      doubts[cell] += uneven / 2 * smeared.at(cell, 0);
    }
}

}  // namespace slabflow::gauge
