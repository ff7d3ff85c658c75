#pragma once

#include <map>
#include <vector>

#include "slabflow/algebra/distribution.h"
#include "slabflow/support/point.h"

namespace slabflow {

/// The continuous scalar Q_p functions on a mesh. Hanging nodes are not unknowns.
struct Space {
  struct Master {
    int unknown = 0;
    double weight = 0;
  };

  int degree = 1;
  int nodes_per_cell = 0;
  /// For each cell's nodes, lexicographic: the unknown, or -1 - h for hanging node h.
  std::vector<int> nodes;
  std::vector<int> master_starts{0};
  std::vector<Master> masters;
  /// In 3D, where the masters lie: they may be on a boundary that their own cell only touches.
  std::map<int, Point> master_positions;
  algebra::Distribution distribution;
  /// For each unknown, the number of cells on all ranks that have it as a node.
  std::vector<double> valence;
  /// On all ranks, hanging nodes included.
  double degrees_of_freedom = 0;

  int size() const { return distribution.size(); }
  int entry(int cell, int node) const { return nodes[std::size_t(cell) * nodes_per_cell + node]; }

  /// Calls visit(unknown, weight) for the unknowns that make up a node's value.
  template <typename Visit>
  void for_unknowns(int cell, int node, const Visit& visit) const {
    const int known = entry(cell, node);
    if (known >= 0) return visit(known, 1.);
    for (int m = master_starts[-1 - known]; m < master_starts[-known]; ++m)
      visit(masters[m].unknown, masters[m].weight);
  }
};

}  // namespace slabflow
