#pragma once

#include "slabflow/adapt/coupled_problem.h"

namespace slabflow::adapt {

/// As Evidence::unresolved, it withholds the bound whatever the loops before show.
constexpr double beyond_linear = 1e3;

/// The estimate is linear in the error. Where the flow's dual grows so much that this cannot hold,
/// as in chaotic flow, this warns and marks the row's goals as unresolved, so they get no bound.
void check_amplification(const CoupledProblem& coupled, LoopRow& row);

}  // namespace slabflow::adapt
