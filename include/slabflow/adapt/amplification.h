#pragma once

#include <optional>
#include <string>

#include "slabflow/adapt/coupled_problem.h"

namespace slabflow::adapt {

/// As Evidence::unresolved, it withholds the bound whatever the loops before show.
constexpr double beyond_linear = 1e3;

void withhold_bounds(LoopRow& row);

/// The estimate is linear in the error. Where the flow's dual grows so much that this cannot hold,
/// as in chaotic flow, this marks the row's goals as unresolved, so they get no bound. It then
/// returns what to tell the user, should finer meshes not make up for that.
std::optional<std::string> check_amplification(const CoupledProblem& coupled, LoopRow& row);

}  // namespace slabflow::adapt
