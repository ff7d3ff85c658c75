#pragma once

#include "slabflow/formula/formula.h"
#include "slabflow/support/point.h"

namespace slabflow::formula {

/// The formula in space that is left at one time.
Formula at_time(const Formula& formula, double time);
/// The formula in time that is left at one place.
Formula at_place(const Formula& formula, const Point& place);

}  // namespace slabflow::formula
