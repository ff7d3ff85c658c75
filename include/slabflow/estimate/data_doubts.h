#pragma once

#include "slabflow/estimate/inputs.h"

namespace slabflow::estimate {

/// Adds what the weighted residual cannot see of the data on one step: structure that bisection has
/// not resolved, and pulses that come and go while the time step is too long for the dual. Each
/// counts with the size of what it multiplies in the goal.
///
/// `goal` and `transport` are those of inputs_of(). Collective.
void add_data_doubts(const std::vector<Input>& inputs, const slab::DualStep& step,
                     const slab::DualData& data, const goal::Sum& goal,
                     const transport::Transport* transport, slab::Doubts& doubts);

}  // namespace slabflow::estimate
