#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "slabflow/mesh/cell_key.h"
#include "slabflow/mesh/space.h"
#include "slabflow/problem/coarse_mesh.h"

namespace slabflow {

class Forest;

/// A mesh as a deal.II triangulation: a p4est one when there are several ranks. All collective.
class Topology {
 public:
  virtual ~Topology() = default;

  /// This rank's, sorted.
  virtual const std::vector<CellKey>& leaves() const = 0;
  virtual Space make_space(int degree) const = 0;
  /// The squares of deal.II's Kelly indicators of a Q_p function, for each leaf.
  virtual std::vector<double> kelly_squares(
      int degree, const std::function<double(int cell, int node)>& value) const = 0;
};

/// The coarse cells in the order in which the ranks share them out.
std::vector<unsigned> tree_order(const problem::CoarseMesh& coarse);

/// Grows the trees until they hold the requested cells, and adds `extra_levels` to every leaf.
std::shared_ptr<const Topology> make_topology(const Forest& forest,
                                              std::vector<CellKey> requested_cells,
                                              int extra_levels);

}  // namespace slabflow
