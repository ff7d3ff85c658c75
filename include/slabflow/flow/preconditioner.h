#pragma once

#include "slabflow/field/system_dofs.h"
#include "slabflow/flow/stokes.h"

namespace slabflow::flow {

/// It assembles the pressure's operators that algebra/stokes_inverse.h needs, and refers to the
/// arguments until it is called. Collective.
algebra::BlockInverse stokes_preconditioner(const Stokes& stokes, const slab::Step& step,
                                            const SystemDoFs& dofs, Direction direction);

}  // namespace slabflow::flow
