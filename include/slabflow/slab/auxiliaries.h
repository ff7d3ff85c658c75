#pragma once

#include "slabflow/algebra/step_system.h"
#include "slabflow/slab/layout.h"
#include "slabflow/slab/weak_form.h"

namespace slabflow::slab {

/// The coarse level and the pressure operators for multigrid on one step. Collective.
algebra::Auxiliaries make_auxiliaries(const StepEquation& of, const Layout& layout,
                                      Direction direction);

}  // namespace slabflow::slab
