#pragma once

#include <string>

#include "slabflow/support/point.h"

namespace slabflow::problem {

/// For messages, as in "(x, y) = (0.5, 0.25), t = 0.1".
std::string place_and_time(int dim, const Point& point, double t);

}  // namespace slabflow::problem
