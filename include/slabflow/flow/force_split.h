#pragma once

#include <vector>

#include "slabflow/problem/problem.h"

namespace slabflow::flow {

/// Force = rest + the gradient of a pressure that is known before any solve.
struct ForceSplit {
  problem::Data rest;
  /// It also takes up the level of the pressure at the outflows. With storage it is steady, and
  /// takes up that of the initial pressure.
  problem::Data pressure;
};

/// Taylor-Hood's error in the velocity holds that of the pressure over the viscosity, so the
/// pressure that merely balances a force is kept out of the discrete one. Any split gives the same
/// problem; a good one leaves little.
ForceSplit split_force(const problem::Problem& problem);

}  // namespace slabflow::flow
