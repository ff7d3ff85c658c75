#pragma once

#include <memory>

#include "slabflow/algebra/distribution.h"
#include "slabflow/algebra/sparse.h"

namespace slabflow::algebra {

/// The inverse, or an approximation of it, of one real spatial matrix. Collective.
class SpatialInverse {
 public:
  virtual ~SpatialInverse() = default;
  /// Applies it to each of the `n_time_nodes` vectors in `x`.
  virtual Vector apply(const Vector& x, int n_time_nodes) const = 0;
};

using SpatialInversePtr = std::unique_ptr<const SpatialInverse>;

/// ILU(0); with several ranks, of each rank's diagonal block.
SpatialInversePtr make_ilu(const Sparse& matrix, const Distribution& distribution);
/// One V-cycle of Trilinos ML.
SpatialInversePtr make_amg(const Sparse& matrix, const Distribution& distribution, bool symmetric);
/// The exact inverse by Trilinos Amesos, for several ranks.
SpatialInversePtr make_distributed_direct(const Sparse& matrix, const Distribution& distribution);

}  // namespace slabflow::algebra
