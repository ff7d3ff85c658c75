#pragma once

#include "slabflow/algebra/gmres.h"
#include "slabflow/algebra/step_system.h"

namespace slabflow::algebra {

struct StokesOperators {
  Sparse pressure_mass, pressure_laplacian;
  double viscosity = 1;
};

/// Block triangular, with the Schur complement of Cahouet and Chabard and the walls' drag:
/// S^-1 = nu Mp^-1 + (D + kappa) (x) Lp^-1. Without kappa, iterations grow with a channel's length.
/// Collective.
LinearMap stokes_inverse(const FrozenStep& step, const Auxiliaries& auxiliaries,
                         const StokesOperators& operators);

}  // namespace slabflow::algebra
