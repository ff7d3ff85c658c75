#pragma once

#include "slabflow/flow/stokes.h"
#include "slabflow/slab/layout.h"

namespace slabflow::flow {

/// Assembles the pressure's operators that algebra/stokes_inverse.h needs. Collective.
algebra::BlockInverse stokes_preconditioner(const Stokes& stokes, const slab::Step& step,
                                            const slab::Layout& layout);

}  // namespace slabflow::flow
