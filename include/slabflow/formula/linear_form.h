#pragma once

#include <optional>
#include <vector>

#include "slabflow/formula/formula.h"

namespace slabflow::formula {

constexpr int most_unknowns = 16;

/// Stands for an unknown in a formula that is then taken apart. It has no value.
Formula unknown(int number);

/// The rest, and the factor of each of the first `count` unknowns. Empty unless the formula is
/// linear in them as it is written.
std::optional<std::vector<Formula>> linear_form(const Formula& formula, int count);

}  // namespace slabflow::formula
