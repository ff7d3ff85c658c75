#pragma once

#include "slabflow/slab/sweep.h"

namespace slabflow::estimate {

/// What the residual that a step's linear solve has left may do to the goal. Collective.
double noise_of_solve(const slab::Sweeper& sweeper, const slab::DualStep& step,
                      const slab::DualData& data);

}  // namespace slabflow::estimate
