#pragma once

#include <optional>
#include <string>

#include "slabflow/problem/problem.h"

namespace slabflow::problem {

/// A warning if a computed flow of this speed is too fast for Stokes's equations, unless the
/// velocities that the case gives have caused one already.
std::optional<std::string> computed_inertia_warning(const Problem& problem, double speed);

}  // namespace slabflow::problem
