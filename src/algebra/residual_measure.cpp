#include "slabflow/algebra/residual_measure.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// A goal's error is the residual times the dual, whose nodal values do not scale with the cells,
/// so all rows of one equation count alike. Continuity rows are scaled to the momentum rows' units.
double continuity_scale(const FrozenStep& step) {
  const Structure& structure = *step.structure;
  if (!structure.saddle_point) return 1;
  const Vector sizes =
      step.mass.values.empty() ? step.row_sizes(step.stiffness) : step.row_sizes(step.shifted());
  Vector sums(4);
  for (int row = 0; row < step.mass.rows(); ++row) {
    if (structure.constraints.is_fixed(row) || structure.distribution.owned[row] == 0) continue;
    const int block = row < structure.first_multiplier ? 0 : 2;
    sums[block] += sizes[row];
    sums[block + 1] += 1;
  }
  ranks::sum(sums);
  return sums[0] > 0 && sums[2] > 0 ? (sums[0] / sums[1]) / (sums[2] / sums[3]) : 1;
}

bool has_drowned_mass(const FrozenStep& step) {
  const Pattern& pattern = *step.mass.pattern;
  const int* columns = pattern.columns.data();
  bool found = false;
  for (int row = 0; row < step.structure->first_multiplier && !found; ++row) {
    if (step.structure->constraints.is_fixed(row)) continue;
    const auto e =
        std::lower_bound(columns + pattern.starts[row], columns + pattern.starts[row + 1], row) -
        columns;
    found = step.mass.values.empty() || epsilon * std::abs(step.stiffness.values[e]) >
                                            1e-3 * step.gamma * std::abs(step.mass.values[e]);
  }
  return ranks::any(found);
}

}  // namespace

ResidualMeasure::ResidualMeasure(const std::vector<KroneckerTerm>& terms, const FrozenStep& step)
    : row_sizes_(step.mass.rows()), drowns_mass_(has_drowned_mass(step)) {
  const Structure& structure = *step.structure;
  const Pattern& pattern = *structure.pattern;
  const int n_time_nodes = step.rate.rows;
  const double scale = continuity_scale(step);
  const auto weight_of = [&](int row) {
    return row < structure.first_multiplier ? 1 : scale * scale;
  };

  Vector columns(pattern.rows());
  for (const KroneckerTerm& term : terms) {
    const Vector& in_time = term.temporal.entries;
    const double factor =
        std::inner_product(in_time.begin(), in_time.end(), in_time.begin(), 0.) / n_time_nodes;
    const Vector& values = term.spatial->values;
    for (int row = 0; row < pattern.rows(); ++row) {
      if (structure.constraints.is_fixed(row)) continue;
      const double weight = factor * weight_of(row);
      double squares = 0;
      for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e) {
        squares += values[e] * values[e];
        columns[pattern.columns[e]] += weight * values[e] * values[e];
      }
      row_sizes_[row] += factor * squares;
    }
  }
  structure.distribution.sum_shared(row_sizes_, 1);

  for (int row = 0; row < pattern.rows(); ++row) {
    row_sizes_[row] = std::sqrt(row_sizes_[row]);
    row_weights_.insert(row_weights_.end(), n_time_nodes,
                        structure.distribution.owned[row] != 0 ? weight_of(row) : 0);
    // Ghosts count, since each rank has only its share of a column.
    column_weights_.insert(column_weights_.end(), n_time_nodes, columns[row]);
  }
}

double ResidualMeasure::rounding(const Vector& x) const {
  return epsilon * weighted_norm(x, column_weights_);
}

Vector ResidualMeasure::worst_rounding() const {
  Vector residual;
  for (const double size : row_sizes_)
    residual.insert(residual.end(), row_weights_.size() / row_sizes_.size(), epsilon * size);
  return residual;
}

double ResidualMeasure::largest_defect(const Vector& residual) const {
  double largest = 0;
  for (std::size_t row = 0; row < row_sizes_.size(); ++row) {
    if (row_sizes_[row] == 0) continue;
    const std::size_t n_time_nodes = residual.size() / row_sizes_.size();
    for (std::size_t i = row * n_time_nodes; i < (row + 1) * n_time_nodes; ++i)
      largest = std::max(largest, std::abs(residual[i]) / row_sizes_[row]);
  }
  return ranks::max(largest);
}

}  // namespace slabflow::algebra
