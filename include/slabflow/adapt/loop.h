#pragma once

#include <optional>
#include <vector>

#include "slabflow/adapt/observer.h"
#include "slabflow/adapt/records.h"
#include "slabflow/custom_goal.h"
#include "slabflow/problem/problem.h"

namespace slabflow::adapt {

/// Solves, estimates and refines until the run ends, from the initial slabs or from `resumed`.
/// Collective. Throws RunError, perhaps on one rank only.
Ending run_loops(const problem::Problem& problem, Observer& observer,
                 const std::optional<LoopState>& resumed = {},
                 const std::vector<CustomGoal>& custom_goals = {});

}  // namespace slabflow::adapt
