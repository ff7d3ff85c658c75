#pragma once

#include "slabflow/adapt/coupled_problem.h"
#include "slabflow/adapt/records.h"

namespace slabflow::adapt {

/// The figures of the solved slabs, with the loop's row. Collective.
LoopResult loop_result(CoupledProblem& coupled, const LoopRow& row);

}  // namespace slabflow::adapt
