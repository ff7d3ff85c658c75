#pragma once

#include "slabflow/slab/sweep.h"
#include "slabflow/transport/transport.h"

namespace slabflow::transport {

/// Without Diffusion, D vanishes with the velocity. Throws RunError if that leaves a steady u open
/// in some cell, and warns of boundary values that nothing conducts inwards. The flow must be
/// solved, and `slabs` are the transport's. Collective.
void check_stagnation(const problem::Problem& problem, const Transport& transport,
                      slab::Slabs& slabs, const slab::Reporter& reporter);

}  // namespace slabflow::transport
