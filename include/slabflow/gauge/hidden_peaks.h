#pragma once

#include "slabflow/slab/equation.h"

namespace slabflow::gauge {

/// A source that jumps or peaks inside a cell may raise a peak there that is smeared out in any
/// degree. By the maximum principle, that is at most the source's range times the shortest time in
/// which the cell is cleared; in Darcy's velocity, times half the cell's width. This gives it for
/// each field and cell, as a constant; empty if there can be none. Collective.
BlockField hidden_peaks(const slab::Equation& equation, const slab::Step& step);

}  // namespace slabflow::gauge
