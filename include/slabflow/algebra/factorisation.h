#pragma once

#include <complex>
#include <memory>

#include "slabflow/algebra/assembly_tree.h"
#include "slabflow/algebra/sparse.h"

namespace slabflow::algebra {

/// The LU factors of shift * mass + stiffness, in one process. A mass without values is zero.
class Factorisation {
 public:
  virtual ~Factorisation() = default;
  /// With a complex shift, real and imaginary parts alternate in both vectors.
  virtual Vector solve(const Vector& right_side) const = 0;
};

/// Pivots on the diagonal in the tree's order, which suits a positive real part and makes it
/// several times quicker than a search for pivots. The caller must check the residual.
std::unique_ptr<Factorisation> make_multifrontal(std::shared_ptr<const AssemblyTree> tree,
                                                 std::complex<double> shift, const Sparse& mass,
                                                 const Sparse& stiffness);

}  // namespace slabflow::algebra
