#pragma once

#include <vector>

#include "slabflow/problem/problem.h"

namespace slabflow::transport {

/// What a patch does about fluid that enters through it.
enum class Opening {
  /// Nothing: no fluid enters, or the values are fixed at the nodes.
  none,
  /// It takes in the prescribed value with the fluid, weakly.
  inlet,
  /// It has no prescribed value, and is stabilised where fluid enters.
  free,
  /// What enters, by convection and diffusion together, is what the fluid brings.
  danckwerts
};

/// One for each patch.
std::vector<Opening> openings_of(const problem::Problem& problem);

}  // namespace slabflow::transport
