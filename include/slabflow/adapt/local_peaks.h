#pragma once

#include "slabflow/adapt/coupled_problem.h"
#include "slabflow/adapt/plan.h"

namespace slabflow::adapt {

/// The dual of a curve weighs its times by their errors. Beside an instability, which spoils many
/// times, an error at a few of them waits for the last loop and then costs another. So this splits
/// each slab of a flow with inertia whose curve is out of tolerance, and far worse than beside it.
void split_at_local_peaks(const CoupledProblem& coupled, const LoopRow& row, Plan& plan);

}  // namespace slabflow::adapt
