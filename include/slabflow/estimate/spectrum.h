#pragma once

#include <vector>

#include "slabflow/field/field.h"

namespace slabflow::estimate {

/// The root mean squares of parts of a function's Legendre expansion on a cell and a time cell.
struct Spectrum {
  double size = 0;
  /// All but the constant.
  double variation = 0;
  /// What one degree less would lose. A constant in time has no top.
  double top_in_space = 0;
  double top_in_time = 0;
};

/// For each of this rank's cells, of the first `components` together.
std::vector<Spectrum> spectra(const BlockField& function, int components);

}  // namespace slabflow::estimate
