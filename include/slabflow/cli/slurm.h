#pragma once

#include <string>

#include "slabflow/cli/options.h"
#include "slabflow/cli/sweep_plan.h"

namespace slabflow::cli {

/// A job array with one task a run. Given the argument `collect`, the script collects the results.
std::string slurm_script(const SweepOptions& options, const SweepPlan& plan);

}  // namespace slabflow::cli
