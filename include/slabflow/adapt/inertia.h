#pragma once

#include "slabflow/adapt/coupled_problem.h"

namespace slabflow::adapt {

/// Warns if the computed flow is too fast for Stokes's equations. The data alone do not tell how
/// fast forces and pressures drive it, since they may cancel. Collective.
void warn_of_inertia(const CoupledProblem& coupled);

}  // namespace slabflow::adapt
