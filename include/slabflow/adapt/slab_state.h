#pragma once

#include <vector>

#include "slabflow/adapt/coupled_problem.h"

namespace slabflow::adapt {

/// The slabs' intervals, leaves and indicators.
std::vector<SlabState> slab_states(const CoupledProblem& coupled);
/// Collective; the states may come from any number of ranks.
void restore_slabs(CoupledProblem& coupled, const std::vector<SlabState>& states);

}  // namespace slabflow::adapt
