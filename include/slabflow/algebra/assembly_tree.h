#pragma once

#include <cstddef>
#include <vector>

#include "slabflow/algebra/sparse.h"

namespace slabflow::algebra {

/// The symbolic factorisation of a symmetric pattern in AMD's order: a list of dense fronts, each
/// after its children.
struct AssemblyTree {
  struct Front {
    /// Its unknowns, in the order of elimination: first its pivots, which are consecutive.
    std::vector<int> unknowns;
    int pivots = 0;
    std::vector<int> children;
    /// Where its factors start: the pivots' rows, and then the other rows' first columns.
    std::size_t offset = 0;

    int size() const { return static_cast<int>(unknowns.size()); }
  };

  explicit AssemblyTree(const Pattern& pattern);

  /// From the order of elimination to the pattern's, and back.
  std::vector<int> order, place;
  /// For each entry (i, j), where in row j the entry (j, i) stands.
  std::vector<int> mirror;
  std::vector<Front> fronts;
  std::size_t factor_size = 0;
  /// The numbers of the fronts, ascending: sets that need none of each other, and then the rest.
  std::vector<std::vector<int>> branches;
  std::vector<int> trunk;
};

/// Of the LU factors of a real matrix.
struct FactorCost {
  double entries = 0;
  /// Multiplications, each with its addition.
  double operations = 0;
  double largest_front = 0;
};

/// About that of the pattern's AssemblyTree, for a part of its time and memory.
FactorCost predict_factor_cost(const Pattern& pattern);

}  // namespace slabflow::algebra
