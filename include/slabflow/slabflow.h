#pragma once

#include <vector>

#include "slabflow/custom_goal.h"

namespace slabflow {

/// The whole slabflow program, with further goals. Returns its exit status.
int run_program(int argc, char** argv, const std::vector<CustomGoal>& custom_goals = {});

}  // namespace slabflow
