#pragma once

#include <vector>

#include "slabflow/algebra/gmres.h"
#include "slabflow/algebra/step_system.h"

namespace slabflow::algebra {

/// Factorises the sum of the terms as one matrix, with pivoting, in the step's free directions.
/// That costs the cube of the time nodes, but is exact however much the coefficients vary over the
/// step. Collective; throws RunError.
LinearMap whole_step_inverse(const std::vector<KroneckerTerm>& terms, const FrozenStep& step);

}  // namespace slabflow::algebra
