#include "slabflow/gauge/smearing.h"

#include <algorithm>
#include <cmath>

namespace slabflow::gauge {
namespace {

/// Chosen on the random problems of bench/.
constexpr double smeared_ratio = 0.4;
constexpr double doubt_of_smeared = 4;

double range_of(const Field& field, int cell) {
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  for (int i = 0; i < static_cast<int>(field.batch_size()); ++i) {
    lowest = std::min(lowest, field.at(cell, i));
    highest = std::max(highest, field.at(cell, i));
  }
  return highest - lowest;
}

}  // namespace

double smearing(double range_of_solution, double range_of_error) {
  const double limit = smeared_ratio * range_of_solution;
  return range_of_error < limit ? std::pow(range_of_error / limit, 2) : 1;
}

BlockField smeared_parts(const BlockField& solution, const BlockField& error) {
  const MeshPtr& mesh = error.front().mesh;
  BlockField parts(error.size(), Field(mesh, gauss(1), 1));
  for (std::size_t c = 0; c < parts.size(); ++c)
    for (int cell = 0; cell < mesh->size(); ++cell) {
      const double range = range_of(error[c], cell);
      parts[c].at(cell, 0) =
          doubt_of_smeared * range * smearing(range_of(solution[c], cell), range);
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
