#pragma once

#include <optional>
#include <string>
#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/problem/problem.h"

namespace slabflow::adapt {

/// If more loops after these would not meet the tolerance: why, where, and what to do about it.
std::optional<std::string> stall_after(const problem::Problem& problem,
                                       const std::vector<LoopRow>& rows);

}  // namespace slabflow::adapt
