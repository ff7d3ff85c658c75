#pragma once

#include <vector>

#include "slabflow/transport/transport.h"

namespace slabflow::transport {

/// delta_K for each batch of cells of a step; the same for the primal and the dual.
std::vector<slab::Values> supg_parameters(const Transport& transport, const slab::Step& step,
                                          const flow::StepVelocity& velocity);

}  // namespace slabflow::transport
