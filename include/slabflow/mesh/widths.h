#pragma once

#include "slabflow/mesh/region.h"

namespace slabflow {

/// For each cell of a region, its mean width along the reference axis in which that is least.
VectorizedDouble least_widths(const Region& region);

}  // namespace slabflow
