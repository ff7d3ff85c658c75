#pragma once

#include "slabflow/adapt/coupled_problem.h"

namespace slabflow::adapt {

/// Solves the flow. Where Newton's method fails, it splits that slab or refines its mesh, and goes
/// on. Collective; throws RunError, with what to try, if that does not help.
void solve_flow_with_recovery(CoupledProblem& coupled);

}  // namespace slabflow::adapt
