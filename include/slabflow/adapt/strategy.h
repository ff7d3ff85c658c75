#pragma once

#include <vector>

#include "slabflow/adapt/coupled_problem.h"
#include "slabflow/adapt/plan.h"

namespace slabflow::adapt {

/// Marks cells and slabs from their indicators and the rows so far. Collective.
using Strategy = Plan (*)(const CoupledProblem& coupled, const std::vector<LoopRow>& rows);

/// Takes the steps that remove the most error for each added unknown, over all slabs of both
/// problems.
Plan mark_automatically(const CoupledProblem& coupled, const std::vector<LoopRow>& rows);
/// Steps 6 and 7 of the algorithm of Bruchhäuser and Bause.
Plan mark_fixed_fractions(const CoupledProblem& coupled, const std::vector<LoopRow>& rows);
Plan mark_uniformly(const CoupledProblem& coupled, const std::vector<LoopRow>& rows);

Strategy strategy_of(const problem::Adaptivity& settings);

}  // namespace slabflow::adapt
