#pragma once

#include "slabflow/field/field.h"
#include "slabflow/problem/problem.h"
#include "slabflow/slab/weak_form.h"

namespace slabflow::estimate {

/// E u - u, of one degree more in time. E u takes the value `neighbour` (one time node) at the
/// start of the time cell, and u's own at the other Lobatto or right Radau points; a dual is
/// mirrored.
BlockField temporal_weight(const BlockField& function, const BlockField& neighbour,
                           problem::Adaptivity::Reconstruction points, Direction direction);

/// I_2h u - u, where I_2h u has twice the degree on each patch of siblings.
BlockField spatial_weight(const BlockField& function);

}  // namespace slabflow::estimate
