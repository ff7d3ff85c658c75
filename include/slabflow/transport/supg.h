#pragma once

#include <vector>

#include "slabflow/transport/transport.h"

namespace slabflow::transport {

enum class Stabilisation { none, primal, enriched };

/// delta_K for each batch of cells of a step.
std::vector<Values> supg_parameters(const Transport& transport, const slab::Step& step,
                                    const flow::StepVelocity& velocity,
                                    Stabilisation stabilisation);

}  // namespace slabflow::transport
