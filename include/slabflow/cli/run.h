#pragma once

#include <vector>

#include "slabflow/cli/options.h"
#include "slabflow/custom_goal.h"
#include "slabflow/problem/case.h"

namespace slabflow::cli {

problem::Case read_case(const RunOptions& options, const std::vector<CustomGoal>& custom_goals);

/// Checks or solves one case, and returns the exit status. Collective. It throws only what goes
/// wrong before the folder has changed.
int run_case(const RunOptions& options, const std::vector<CustomGoal>& custom_goals);

}  // namespace slabflow::cli
