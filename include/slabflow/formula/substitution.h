#pragma once

#include <vector>

#include "slabflow/formula/formula.h"
#include "slabflow/formula/zone.h"
#include "slabflow/support/point.h"

namespace slabflow::formula {

/// The formula in space that is left at one time.
Formula at_time(const Formula& formula, double time);
/// The formula in time that is left at one place.
Formula at_place(const Formula& formula, const Point& place);
/// The formula that is left in the cells of a zone.
Formula within(const Formula& formula, const Zone& zone);

/// Each NAME of an `in(NAME)`.
Zone regions_in(const std::vector<Formula>& formulas);

}  // namespace slabflow::formula
