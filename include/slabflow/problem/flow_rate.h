#pragma once

#include "slabflow/problem/problem.h"

namespace slabflow::problem {

/// For a patch of the type `flow rate`: its rate over the area of all patches that share it.
Data mean_speed(const Problem& problem, std::size_t patch);

}  // namespace slabflow::problem
