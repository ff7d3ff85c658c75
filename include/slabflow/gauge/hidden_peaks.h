#pragma once

#include "slabflow/transport/transport.h"

namespace slabflow::gauge {

/// A source that jumps or peaks inside a cell may raise a peak there that is smeared out in any
/// degree. By the maximum principle, that is at most the source's range times the shortest time in
/// which the cell is cleared. This gives it for each cell, as a constant; without a mesh if the
/// source is the same everywhere. Collective.
Field hidden_peaks(const transport::Transport& transport, const slab::Step& step);

}  // namespace slabflow::gauge
