#pragma once

#include <vector>

#include "slabflow/algebra/preconditioners.h"

namespace slabflow::algebra {

/// In 3D, skewed cells slow an iteration down, and slender domains make a factorisation cheap, each
/// by a large factor. So an iteration gets as many steps in each solve as would pay for the
/// factorisation, which then takes over: at worst that doubles the time of the better of the two.
/// Returns that number, or 0 for no limit, and drops the methods that are then not worth a try.
/// Collective.
int limit_iterations(const Structure& structure, int n_time_nodes, int solves,
                     std::vector<Method>& methods, bool is_convective = false);

}  // namespace slabflow::algebra
