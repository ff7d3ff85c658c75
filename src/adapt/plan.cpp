#include "slabflow/adapt/plan.h"

#include "slabflow/support/assertion.h"

namespace slabflow::adapt {

std::vector<double> equal_cuts(const slab::Slab& slab, int pieces) {
  SLABFLOW_ASSERT(pieces >= 1);
  std::vector<double> cuts;
  // Beyond this, rounding would blur the time cells.
  if ((slab.end - slab.start) / pieces < 1e-11 * slab.end * slab.time_cells) return cuts;
  for (int i = 1; i < pieces; ++i)
    cuts.push_back(slab.start + (slab.end - slab.start) * i / pieces);
  return cuts;
}

void request_refined(const CellKey& cell, int levels, std::vector<CellKey>& requested_cells) {
  if (levels <= 0 || cell.level == CellKey::deepest_level(cell.dim))
    return requested_cells.push_back(cell);
  for (int child = 0; child < cell.children(); ++child)
    request_refined(cell.child(child), levels - 1, requested_cells);
}

}  // namespace slabflow::adapt
