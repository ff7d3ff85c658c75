#pragma once

#include <optional>

#include "slabflow/field/datum.h"

namespace slabflow {

/// A datum that varies along one axis alone, in a cell whose faces are normal or parallel to that.
struct Layering {
  int axis = 0;
  /// The cell's own direction along it.
  int direction = 0;
};

/// For a region of cells with at least two points a direction.
std::optional<Layering> layering_of(const Datum& datum, const Region& region, int lane);

}  // namespace slabflow
