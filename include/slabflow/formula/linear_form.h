#pragma once

#include <optional>
#include <vector>

#include "slabflow/formula/unknowns.h"

namespace slabflow::formula {

/// The rest, and the factor of each of the first `count` unknowns. Empty unless the formula is
/// linear in them as it is written.
std::optional<std::vector<Formula>> linear_form(const Formula& formula, int count);

}  // namespace slabflow::formula
