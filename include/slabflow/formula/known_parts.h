#pragma once

#include <vector>

#include "slabflow/formula/formula.h"

namespace slabflow::formula {

/// Formulas without unknowns that jump at the times at which this one does for fixed unknowns: its
/// largest parts that depend on t and on no unknown.
std::vector<Formula> known_parts_in_time(const Formula& formula);

}  // namespace slabflow::formula
