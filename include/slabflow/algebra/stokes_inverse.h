#pragma once

#include "slabflow/algebra/gmres.h"
#include "slabflow/algebra/step_system.h"

namespace slabflow::algebra {

struct StokesOperators {
  Sparse pressure_mass, pressure_laplacian;
  double viscosity = 1;
  /// The factor on the velocity's mass matrix; zero without a time derivative.
  double density = 1;
  /// The right side of a force that is one in each direction, summed over the ranks.
  Vector uniform_force{};
  /// The domain's diameter.
  double extent = 1;
};

/// Block triangular, with the Schur complement of Cahouet and Chabard and the walls' drag:
/// S^-1 = nu Mp^-1 + (density D + kappa) (x) Lp^-1. Without kappa, iterations grow with a channel's
/// length. Collective.
LinearMap stokes_inverse(const FrozenStep& step, const Auxiliaries& auxiliaries,
                         const StokesOperators& operators);

}  // namespace slabflow::algebra
