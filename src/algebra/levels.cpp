#include "slabflow/algebra/levels.h"

#include <algorithm>

#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

/// (part, time node): the weighted sums of `x` over the unknowns from `first` on.
template <typename Weight>
Dense part_sums(const Structure& structure, int first, int n_time_nodes, const Vector& x,
                const Weight& weight) {
  Dense sums(structure.part_count, n_time_nodes);
  for (int i = first; i < structure.distribution.size(); ++i)
    if (structure.distribution.owned[i] != 0)
      for (int l = 0; l < n_time_nodes; ++l)
        sums(structure.part_of(i), l) += weight(i) * x[std::size_t(i) * n_time_nodes + l];
  ranks::sum(sums.entries);
  return sums;
}

double one(int /*unknown*/) { return 1; }

/// In each closed part: multiplier entries of x -= (their sum by `gather`) * `spread`.
template <typename Gather, typename Spread>
void remove_from_multiplier(const Structure& structure, int n_time_nodes, const Gather& gather,
                            const Spread& spread, Vector& x) {
  if (!structure.is_floating) return;
  const Dense sums = part_sums(structure, structure.first_floating, n_time_nodes, x, gather);
  for (int i = structure.first_floating; i < structure.distribution.size(); ++i)
    for (int l = 0; l < n_time_nodes; ++l)
      x[std::size_t(i) * n_time_nodes + l] -= spread(i) * sums(structure.part_of(i), l);
}

/// In an open part the shares are zero, so nothing is gathered or spread.
auto shares_of(const Structure& structure) {
  return [&](int i) { return structure.floating_shares[i - structure.first_floating]; };
}

}  // namespace

void remove_net_flux(const Structure& structure, int n_time_nodes, Vector& residual) {
  remove_from_multiplier(structure, n_time_nodes, one, shares_of(structure), residual);
}

void remove_mean_multiplier(const Structure& structure, int n_time_nodes, Vector& solution) {
  remove_from_multiplier(structure, n_time_nodes, shares_of(structure), one, solution);
}

Balance::Balance(const Structure& structure, int n_time_nodes, const LinearMap& matrix)
    : structure_(&structure) {
  if (structure.saddle_point) return;
  const int size = structure.distribution.size();
  const Vector fixed = part_sums(structure, 0, 1, Vector(size, 1), [&](int i) {
                         const bool floats = structure.is_floating && shares_of(structure)(i) != 0;
                         return floats || structure.constraints.is_fixed(i) ? 1. : 0.;
                       }).entries;
  if (std::find(fixed.begin(), fixed.end(), 0) == fixed.end()) return;

  inverses_.assign(structure.part_count, Dense(n_time_nodes, n_time_nodes));
  for (int column = 0; column < n_time_nodes; ++column) {
    Vector constant(std::size_t(size) * n_time_nodes);
    for (int i = 0; i < size; ++i) constant[std::size_t(i) * n_time_nodes + column] = 1;
    responses_.push_back(matrix(constant));
    const Dense sums = part_sums(structure, 0, n_time_nodes, responses_.back(), one);
    for (int part = 0; part < structure.part_count; ++part)
      for (int row = 0; row < n_time_nodes; ++row) inverses_[part](row, column) = sums(part, row);
  }
  for (int part = 0; part < structure.part_count; ++part)
    inverses_[part] =
        fixed[part] == 0 ? inverse(inverses_[part]) : Dense(n_time_nodes, n_time_nodes);
}

void Balance::restore(Vector& x, Vector& residual) const {
  if (responses_.empty()) return;
  const int n_time_nodes = static_cast<int>(responses_.size());
  const Dense sums = part_sums(*structure_, 0, n_time_nodes, residual, one);
  Dense constants(sums.rows, n_time_nodes);
  for (int part = 0; part < sums.rows; ++part)
    for (int l = 0; l < n_time_nodes; ++l)
      for (int k = 0; k < n_time_nodes; ++k)
        constants(part, l) += inverses_[part](l, k) * sums(part, k);

  for (int i = 0; i < structure_->distribution.size(); ++i) {
    const std::size_t first = std::size_t(i) * n_time_nodes;
    for (int l = 0; l < n_time_nodes; ++l) {
      const double constant = constants(structure_->part_of(i), l);
      x[first + l] += constant;
      for (std::size_t k = first; k < first + n_time_nodes; ++k)
        residual[k] -= constant * responses_[l][k];
    }
  }
}

}  // namespace slabflow::algebra
