#pragma once

#include "slabflow/algebra/spatial_inverse.h"
#include "slabflow/algebra/step_system.h"

namespace slabflow::algebra {

/// One cycle for gamma M + A, or for its velocity block: smoothing in Q_p, and algebraic multigrid
/// in Q_1, where it does far better than on the matrices of higher degrees. Collective.
SpatialInversePtr make_multigrid(const FrozenStep& step, const Auxiliaries& auxiliaries);

}  // namespace slabflow::algebra
