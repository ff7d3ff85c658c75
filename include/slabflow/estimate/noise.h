#pragma once

#include <vector>

#include "slabflow/estimate/inputs.h"

namespace slabflow::estimate {

/// What the residual that a step's linear solve has left may do to the goal. Collective.
double noise_of_solve(const slab::Sweeper& sweeper, const slab::DualStep& step,
                      const slab::DualData& data);

/// A datum switches at a rounded time, which changes a short dose by far more than its last place.
/// This is what that may do to the goal at the step's ends. Collective.
double noise_of_break_times(const std::vector<double>& break_times, const slab::DualStep& step,
                            const std::vector<Input>& inputs);

}  // namespace slabflow::estimate
