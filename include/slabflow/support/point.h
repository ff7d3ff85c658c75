#pragma once

#include <array>

namespace slabflow {

/// A point or vector; in 2D the last entry is zero.
using Point = std::array<double, 3>;

}  // namespace slabflow
