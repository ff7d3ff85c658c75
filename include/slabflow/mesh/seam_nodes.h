#pragma once

#include "slabflow/mesh/seam.h"
#include "slabflow/mesh/space_builder.h"

namespace slabflow {

/// Makes the functions on a mesh continuous across the seam. Images of a node get one number, and
/// a node hangs on the coarsest edge or face that holds it, on whichever side. Every rank learns
/// of all cells that touch the seam, and has them as ghosts afterwards. Collective.
void join_nodes(const Seam& seam, int dim, NumberedMesh& mesh);

}  // namespace slabflow
