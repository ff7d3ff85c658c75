#pragma once

#include <complex>
#include <vector>

#include "slabflow/algebra/gmres.h"

namespace slabflow::algebra {

/// Arnoldi's method, a step at a time, so that its user can stop once the eigenvalues that matter
/// have settled. ARPACK would need their number, and does not know our shares. Collective.
class Arnoldi {
 public:
  struct Eigenvalue {
    std::complex<double> value;
    /// The norm of the residual of its vector, which has the norm one.
    double residual = 0;
  };

  /// `weights` are as for gmres(), and `start` is not zero.
  Arnoldi(LinearMap map, Vector weights, Vector start);

  /// False if the space is invariant, so that the eigenvalues are exact.
  bool extend();
  /// One of each conjugate pair.
  std::vector<Eigenvalue> eigenvalues() const;

 private:
  LinearMap map_;
  Vector weights_;
  std::vector<Vector> basis_;
  /// Of the Hessenberg matrix.
  std::vector<Vector> columns_;
};

}  // namespace slabflow::algebra
