#pragma once

#include <memory>

#include "slabflow/algebra/step_system.h"
#include "slabflow/field/system_dofs.h"
#include "slabflow/slab/weak_form.h"

namespace slabflow::slab {

/// The matrix of one step, or its transpose. Components that the layout lacks are left out.
algebra::StepMatrix assemble(const StepEquation& of, const SystemDoFs& dofs,
                             const std::shared_ptr<const algebra::Structure>& structure,
                             int time_degree, const Accuracy& accuracy, Direction direction);

}  // namespace slabflow::slab
