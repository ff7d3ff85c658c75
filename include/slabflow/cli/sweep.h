#pragma once

#include <vector>

#include "slabflow/cli/options.h"
#include "slabflow/custom_goal.h"

namespace slabflow::cli {

/// Carries out `slabflow sweep`, and returns the exit status.
int run_sweep(const SweepOptions& options, const std::vector<CustomGoal>& custom_goals);

}  // namespace slabflow::cli
