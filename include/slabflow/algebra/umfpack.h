#pragma once

#include <complex>
#include <memory>

#include "slabflow/algebra/factorisation.h"
#include "slabflow/support/threads.h"

/// LU factors by UMFPACK, in one process. A failure throws RunError.
namespace slabflow::algebra {

/// UMFPACK's ordering and symbolic factorisation of a symmetric pattern, made when first needed.
/// It looks at no values, so the factors do not depend on which matrix came first.
class UmfpackAnalysis {
 public:
  /// The factors of shift * mass + stiffness; all calls must bring the same pattern. Pivots leave
  /// the diagonal where it is small, unless the matrix is quasi-definite: there it is small by
  /// design, and avoiding it would spoil the ordering.
  std::unique_ptr<Factorisation> factorise(std::complex<double> shift, const Sparse& mass,
                                           const Sparse& stiffness, bool is_quasi_definite) const;

 private:
  struct Symbolic {
    threads::Once made;
    std::shared_ptr<void> handle;
  };

  mutable Symbolic real_, complex_;
};

/// The factors of any regular matrix.
std::unique_ptr<Factorisation> make_umfpack(const Sparse& matrix);

}  // namespace slabflow::algebra
