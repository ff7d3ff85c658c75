#pragma once

#include "slabflow/slab/sweep.h"
#include "slabflow/transport/transport.h"

namespace slabflow::estimate {

/// Where the diffusion jumps inside a cell, the solution has a kink that the dual misses as well.
/// Adds what that leaves out of the weighted residual: the error of the cell's resistance to a flux
/// across the jump.
void add_cut_cell_term(const transport::Transport& transport, const slab::DualStep& step,
                       slab::Indicators& indicators);

}  // namespace slabflow::estimate
