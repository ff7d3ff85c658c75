#pragma once

#include "slabflow/algebra/gmres.h"
#include "slabflow/algebra/spatial_inverse.h"
#include "slabflow/algebra/step_system.h"

namespace slabflow::algebra {

/// G (x) (gamma M + A)^-1 with G = (gamma / D)^(1/2). The factor 1 would be exact where A
/// dominates, and gamma / D where M does; their mean halves the angle that the spectrum fills.
LinearMap shifted_inverse(const FrozenStep& step, SpatialInversePtr shifted);

}  // namespace slabflow::algebra
