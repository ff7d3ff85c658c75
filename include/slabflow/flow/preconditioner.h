#pragma once

#include "slabflow/field/system_dofs.h"
#include "slabflow/flow/stokes.h"

namespace slabflow::flow {

/// Assembles the pressure's operators that algebra/stokes_inverse.h needs. Collective.
algebra::BlockInverse stokes_preconditioner(const Stokes& stokes, const slab::Step& step,
                                            const SystemDoFs& dofs);

}  // namespace slabflow::flow
