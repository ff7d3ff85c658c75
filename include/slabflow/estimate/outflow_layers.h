#pragma once

#include "slabflow/goal/target.h"
#include "slabflow/slab/sweep.h"
#include "slabflow/transport/transport.h"

namespace slabflow::estimate {

/// Where fluid leaves through a boundary that sets u or its flux, u has a layer whose width is
/// n.D n / v.n. A cell that is much wider smears it out in any degree, and the dual is small there,
/// so the estimate hardly sees that. Whatever the goal reads of the smeared layer is added to the
/// doubts. Collective.
void add_outflow_doubts(const problem::Problem& problem, const transport::Transport& transport,
                        const goal::Sum& goal, const slab::DualStep& dual_step,
                        slab::Doubts& doubts);

}  // namespace slabflow::estimate
