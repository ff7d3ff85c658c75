#pragma once

#include <vector>

#include "slabflow/gauge/series.h"

namespace slabflow::gauge {

/// A weighted sum of a step's samples, and of the last one of the step before.
struct Taps {
  std::vector<double> own;
  double before = 0;

  /// Calls visit(number of the step, sample, weight) for each that counts.
  template <typename Visit>
  void for_each(std::size_t step, const Visit& visit) const {
    if (before != 0) visit(step - 1, own.size() - 1, before);
    for (std::size_t j = 0; j < own.size(); ++j)
      if (own[j] != 0) visit(step, j, own[j]);
  }
};

/// The integral over a step of that length.
Taps integral_taps(const Rule1D& times, double length);

/// The value at a time in [0, 1] of the polynomial through the samples at the Radau points. dG is
/// of one order more there than in between, and so is this if it `joins` the step before.
Taps instant_taps(const Rule1D& radau_points, double time, bool joins);

}  // namespace slabflow::gauge
