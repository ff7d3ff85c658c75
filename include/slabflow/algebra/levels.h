#pragma once

#include "slabflow/algebra/gmres.h"
#include "slabflow/algebra/step_system.h"

/// The constants, one for each unconnected part of the domain, that a system does not determine or
/// hardly does. All calls are collective.
namespace slabflow::algebra {

/// Interpolated boundary values of a closed part have a small net flux, with which the continuity
/// equations have no solution. It is spread over the part as a constant divergence.
void remove_net_flux(const Structure& structure, int n_time_nodes, Vector& residual);

void remove_mean_multiplier(const Structure& structure, int n_time_nodes, Vector& solution);

/// Where no value is prescribed, only the mass, the reaction and the exchange at the walls set the
/// level of a scalar. In a long step, rounding in the assembled stiffness swamps them.
class Balance {
 public:
  Balance() = default;
  /// `matrix` must not have that fault.
  Balance(const Structure& structure, int n_time_nodes, const LinearMap& matrix);

  /// Adds the constants to `x` that make the residual's sum over each such part zero.
  void restore(Vector& x, Vector& residual) const;

 private:
  const Structure* structure_ = nullptr;
  /// For each time node, the matrix times the function that is one there.
  std::vector<Vector> responses_;
  /// For each part, from the residual's sums to the constants; zero where a value is prescribed.
  std::vector<Dense> inverses_;
};

}  // namespace slabflow::algebra
