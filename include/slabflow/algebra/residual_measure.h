#pragma once

#include "slabflow/algebra/gmres.h"
#include "slabflow/algebra/step_system.h"

namespace slabflow::algebra {

/// How large the residuals of a step's system are, and how large rounding alone makes them. All
/// calls are collective.
class ResidualMeasure {
 public:
  ResidualMeasure() = default;
  ResidualMeasure(const std::vector<KroneckerTerm>& terms, const FrozenStep& step);

  const Vector& weights() const { return row_weights_; }
  double norm(const Vector& residual) const { return weighted_norm(residual, row_weights_); }
  /// The norm to expect if each product of the matrix with `x` is off by one rounding.
  double rounding(const Vector& x) const;
  /// The largest entry of a residual over the size of its row, which has the solution's units. It
  /// sees the rows that much larger ones hide in the norm.
  double largest_defect(const Vector& residual) const;

  /// Whether some row's stiffness leaves its mass fewer than three digits.
  bool drowns_mass() const { return drowns_mass_; }
  /// The residual of a constant if all roundings had one sign.
  Vector worst_rounding() const;

 private:
  Vector row_weights_, column_weights_;
  /// For each unknown in space.
  Vector row_sizes_;
  bool drowns_mass_ = false;
};

}  // namespace slabflow::algebra
