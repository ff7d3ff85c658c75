#pragma once

#include <functional>
#include <memory>

#include "slabflow/algebra/step_solver.h"
#include "slabflow/slab/layout.h"
#include "slabflow/slab/weak_form.h"

namespace slabflow::slab {

/// The matrix of one step, or its transpose, on the pattern.
algebra::StepMatrix assemble(const Integrands& integrands, const Layout& layout,
                             const std::shared_ptr<const algebra::Pattern>& pattern,
                             const std::function<bool(int patch)>& has_integrals, const Step& step,
                             int time_degree, const Accuracy& accuracy, Direction direction);

}  // namespace slabflow::slab
