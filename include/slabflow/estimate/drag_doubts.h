#pragma once

#include "slabflow/flow/stokes.h"
#include "slabflow/slab/sweep.h"

namespace slabflow::estimate {

/// A cell that is far wider than Brinkman's layer acts as a wall in any degree, and so does all of
/// a cell that a tight part cuts. Adds what the flow would gain by slipping there. Collective.
void add_drag_doubts(const flow::Stokes& stokes, const slab::DualStep& step, slab::Doubts& doubts);

}  // namespace slabflow::estimate
