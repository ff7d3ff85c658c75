#pragma once

#include <vector>

#include "slabflow/formula/formula.h"

namespace slabflow::formula {

struct SeparatedTerm {
  /// Depends on t alone, or is one.
  Formula time_factor;
  Formula rest;
};

/// The formula as a sum of time_factor * rest, with as much of the dependence on t in the factors
/// as sums, products, conditions and exponentials allow. A rest may be undefined where its factor
/// is zero.
std::vector<SeparatedTerm> separate_time(const Formula& formula);

/// Whether all steps that depend on t end up in the time factors.
bool jumps_in_time_factors_only(const Formula& formula);

}  // namespace slabflow::formula
