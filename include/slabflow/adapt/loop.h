#pragma once

#include <optional>
#include <vector>

#include "slabflow/adapt/observer.h"
#include "slabflow/adapt/records.h"
#include "slabflow/custom_goal.h"
#include "slabflow/problem/problem.h"

namespace slabflow::adapt {

/// Whether the run ends after these rows, by its tolerance or its number of loops.
std::optional<Ending> ending_after(const problem::Problem& problem,
                                   const std::vector<LoopRow>& rows);

/// Solves, estimates and refines until the run ends, from the initial slabs or from `resumed`.
/// Collective. Throws RunError, perhaps on one rank only.
Ending run_loops(const problem::Problem& problem, Observer& observer,
                 const std::optional<LoopState>& resumed = {},
                 const std::vector<CustomGoal>& custom_goals = {});

}  // namespace slabflow::adapt
