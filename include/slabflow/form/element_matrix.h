#pragma once

#include <vector>

#include "slabflow/form/form.h"
#include "slabflow/mesh/region.h"

namespace slabflow {

/// The block of a region's element matrices that couples two components.
struct ElementBlock {
  int row_component = 0;
  int column_component = 0;
  /// Indexed by the pairs (row node, column node) of each direction; see entry_order.
  std::vector<VectorizedDouble> entries;
};

/// Integrates a form's derivative by sum factorisation, in O(p^(2 dim + 1)) operations.
std::vector<ElementBlock> element_blocks(const Form& form, const Region& region,
                                         const std::vector<int>& degrees, Direction direction);

/// For row node * (number of column nodes) + column node, the place in ElementBlock::entries.
const std::vector<int>& entry_order(int dim, int row_degree, int column_degree);

}  // namespace slabflow
