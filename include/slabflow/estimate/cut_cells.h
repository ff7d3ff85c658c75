#pragma once

#include "slabflow/estimate/gradients.h"

namespace slabflow::estimate {

/// Where a conductivity jumps inside a cell, the solution has a kink that the dual misses as well.
/// Adds what that leaves out of the weighted residual: the error of the cell's resistance to a flux
/// across the jump. The equation must have a goal::Conduction. Collective.
void add_cut_cell_term(const Gradients& gradients, slab::Indicators& indicators);

}  // namespace slabflow::estimate
