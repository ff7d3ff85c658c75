#pragma once

#include <vector>

#include "slabflow/goal/target.h"
#include "slabflow/slab/sweep.h"
#include "slabflow/transport/transport.h"

namespace slabflow::estimate {

/// What the residual that a step's linear solve has left may do to the goal. Collective.
double noise_of_solve(const slab::Sweeper& sweeper, const slab::DualStep& step,
                      const slab::DualData& data);

/// A datum switches at a rounded time, which changes a short dose by far more than its last place.
/// This is what that may do to the goal at the step's ends. `goal` and `transport` are those of
/// inputs_of(). Collective.
double noise_of_break_times(const std::vector<double>& break_times, const slab::DualStep& step,
                            const goal::Sum& goal, const transport::Transport* transport);

}  // namespace slabflow::estimate
