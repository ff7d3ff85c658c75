#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "slabflow/mesh/forest.h"
#include "slabflow/mesh/space.h"

namespace slabflow {

/// deal.II's numbering of a mesh's degrees of freedom, in which each rank owns one stretch.
struct NumberedMesh {
  using Masters = std::vector<std::pair<unsigned, double>>;

  int degree = 1;
  unsigned degrees_of_freedom = 0;
  unsigned owned_dofs = 0;
  /// This rank's cells, and then, in 3D, its ghosts.
  std::vector<CellKey> cells;
  int owned_cells = 0;
  /// For each cell, lexicographic.
  std::vector<unsigned> dofs;
  /// Null for one that does not hang. Valid until the next call.
  std::function<const Masters*(unsigned dof)> masters_of;
};

/// Numbers the unknowns as the cells meet them, which keeps neighbours close in memory. Collective.
Space build_space(const Forest& forest, const NumberedMesh& mesh);

}  // namespace slabflow
