#pragma once

#include <functional>
#include <memory>

#include "slabflow/algebra/gmres.h"
#include "slabflow/algebra/spatial_inverse.h"
#include "slabflow/algebra/umfpack.h"

/// Inverses of D (x) M + 1 (x) A: a dG step with its coefficients frozen in time.
namespace slabflow::algebra {

/// Exact, in one process: D's eigenvectors leave one spatial system for each mode.
LinearMap diagonalised_inverse(const Dense& rate, const Sparse& mass, const Sparse& stiffness,
                               const Analysis& analysis);

/// The geometric mean gamma of the eigenvalues of D.
double mean_rate(const Dense& rate);

/// G (x) (gamma M + A)^-1 with G = (gamma / D)^(1/2). The factor 1 would be exact where A
/// dominates, and gamma / D where M does; their mean halves the angle that the spectrum fills.
LinearMap shifted_inverse(const Dense& rate, SpatialInversePtr shifted);

/// The parts of a block triangular preconditioner for Stokes, with the Schur complement of Cahouet
/// and Chabard: S^-1 = nu Mp^-1 + D (x) Lp^-1.
struct StokesBlocks {
  LinearMap velocity_inverse;
  Sparse gradient;
  Distribution velocity_distribution;
  double viscosity = 1;
  SpatialInversePtr pressure_mass, pressure_laplacian;
};

LinearMap stokes_inverse(const Dense& rate, StokesBlocks blocks);

}  // namespace slabflow::algebra
