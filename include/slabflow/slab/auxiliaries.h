#pragma once

#include "slabflow/algebra/step_system.h"
#include "slabflow/slab/discretisation.h"
#include "slabflow/slab/weak_form.h"

namespace slabflow::slab {

/// What multigrid needs on one step. Collective.
algebra::Auxiliaries make_auxiliaries(const StepEquation& of, const Discretisation& on,
                                      Direction direction);

}  // namespace slabflow::slab
