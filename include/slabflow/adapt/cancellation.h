#pragma once

#include "slabflow/slab/slab.h"

namespace slabflow::adapt {

/// In a flow that oscillates, the cells' indicators are waves that nearly cancel, whereas those of
/// the steps add up, as a lag does. Marking by their sizes would spend all on the mesh. This scales
/// the cells' indicators down to about what the slabs' sums of them show. Collective.
void discount_cancelling_cells(slab::Slabs& slabs);

}  // namespace slabflow::adapt
