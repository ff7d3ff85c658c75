#pragma once

#include <string>
#include <vector>

#include "slabflow/formula/formula.h"
#include "slabflow/support/errors.h"

namespace slabflow::problem {

/// A scalar or vector function from the case file, with `exact` and `manufactured` resolved.
struct Data {
  /// One entry for a scalar, `dim` for a vector.
  std::vector<formula::Formula> components;
  /// For messages, as in "Transport/Source".
  std::string key;
  Origin origin;
};

}  // namespace slabflow::problem
