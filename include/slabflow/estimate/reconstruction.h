#pragma once

#include "slabflow/problem/problem.h"
#include "slabflow/slab/field.h"
#include "slabflow/slab/weak_form.h"

namespace slabflow::estimate {

/// E u - u, of one degree more in time. E u takes the value `neighbour` (one layer) at the start of
/// the time cell, and u's own at the other Lobatto or right Radau points; a dual is mirrored.
slab::Function temporal_weight(const slab::Function& function, const slab::Function& neighbour,
                               problem::Adaptivity::Reconstruction points,
                               slab::Direction direction);

/// I_2h u - u, where I_2h u has twice the degree on each patch of siblings.
slab::Function spatial_weight(const slab::Function& function);

}  // namespace slabflow::estimate
