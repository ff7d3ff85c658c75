#pragma once

#include <optional>
#include <vector>

#include "slabflow/slab/slab.h"

/// What a strategy asks for.
namespace slabflow::adapt {

/// What is to become of one slab; the same on all ranks, but for the requested cells.
struct SlabPlan {
  /// The cells that this rank wants; see Forest::mesh. Empty to keep the mesh.
  std::optional<std::vector<CellKey>> requested_cells;
  /// Ascending times inside the slab at which it is split.
  std::vector<double> cuts;
  /// Ignored at a break time, and where the transport needs the flow's slab end.
  bool joins_next = false;
};

struct Plan {
  /// One entry for each slab, or none to change nothing.
  std::vector<SlabPlan> flow, transport;
  /// A cut of the flow moves by up to this part of its piece, to meet a slab end of the transport.
  double leeway = 0;
};

/// The cuts that give equal pieces.
std::vector<double> equal_cuts(const slab::Slab& slab, int pieces);
/// Requests the descendants of a cell that many levels down, or as many as there can be.
void request_refined(const CellKey& cell, int levels, std::vector<CellKey>& requested_cells);

}  // namespace slabflow::adapt
