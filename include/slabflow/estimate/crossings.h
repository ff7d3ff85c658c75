#pragma once

#include "slabflow/goal/conduction.h"
#include "slabflow/slab/slab.h"

namespace slabflow::estimate {

/// Where two good conductors touch in a point, as on a checkerboard of contrast C, the solution is
/// like r^s with s near 4 / (pi sqrt(C)), and one more degree sees only about 2 s of the error.
/// Adds the rest to the doubts of the cells around such points. Collective.
void raise_doubts_at_crossings(const goal::Conduction& conduction, const slab::Step& step,
                               slab::Indicators& indicators);

}  // namespace slabflow::estimate
