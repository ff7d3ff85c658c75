#pragma once

#include <cstdint>
#include <set>
#include <vector>

#include "slabflow/formula/formula.h"

// Telling whether formulas differ. A table counts by its address, so nothing here can be stored.
namespace slabflow::formula {

using Fingerprint = std::uint64_t;

/// A hash of the operations and their constants.
Fingerprint fingerprint(const std::vector<Formula>& formulas);

/// One for each step, and for each varying argument along which a table has steps. They change
/// where a jump moves, and not where only its height does.
std::set<Fingerprint> jump_fingerprints(const std::vector<Formula>& formulas);

/// Whether a step that depends on this unknown alone has different values at these two of it.
bool switches_between(const Formula& formula, int number, double first, double second);

}  // namespace slabflow::formula
