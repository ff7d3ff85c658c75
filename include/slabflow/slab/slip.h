#pragma once

#include <vector>

#include "slabflow/algebra/constraints.h"
#include "slabflow/field/system_dofs.h"
#include "slabflow/slab/equation.h"

namespace slabflow::slab {

/// Forbids flow through the slip walls at the nodes that are not `fixed` yet: by fixing components
/// where the wall is normal to an axis, and by frames elsewhere. Collective.
std::vector<algebra::Constraints::Frame> slip_frames(const Equation& equation,
                                                     const SystemDoFs& dofs,
                                                     std::vector<char>& fixed);

}  // namespace slabflow::slab
