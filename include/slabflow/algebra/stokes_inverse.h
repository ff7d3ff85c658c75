#pragma once

#include "slabflow/algebra/gmres.h"
#include "slabflow/algebra/step_system.h"

namespace slabflow::algebra {

struct StokesOperators {
  /// Of a flow with inertia, in the pressure's space.
  struct Convection {
    Sparse matrix;
    /// The mass matrix, weighted with the viscosity over that and grad-div's.
    Sparse viscous_mass;
    bool is_transposed = false;
  };

  Sparse pressure_mass;
  /// Weighted with rate / (rate + Brinkman's drag).
  std::function<Sparse(double rate)> pressure_laplacian;
  double viscosity = 1;
  /// The factor on the velocity's mass matrix; zero without a time derivative.
  double density = 1;
  /// The right side of a force that is one in each direction, summed over the ranks.
  Vector uniform_force{};
  /// The domain's diameter.
  double extent = 1;
  std::optional<Convection> convection{};
};

/// Block triangular, with the Schur complement of Cahouet and Chabard and the walls' drag:
/// S^-1 = nu Mp^-1 + (density D + kappa) (x) Lp^-1. Without kappa, iterations grow with a channel's
/// length. Convection N adds Lp^-1 N Mp^-1, as in Kay, Loghin and Wathen's. Collective.
LinearMap stokes_inverse(const FrozenStep& step, const Auxiliaries& auxiliaries,
                         const StokesOperators& operators);

}  // namespace slabflow::algebra
