#pragma once

#include <memory>
#include <set>
#include <utility>
#include <vector>

#include "slabflow/algebra/sparse.h"
#include "slabflow/field/system_dofs.h"
#include "slabflow/slab/equation.h"

namespace slabflow::slab {

/// The pairs of components that an equation's forms couple, in both orders, since a dual shares
/// the primal's pattern.
struct Couplings {
  using Pairs = std::set<std::pair<int, int>>;

  Pairs in_cells{{0, 0}};
  /// Further ones in the cells along each patch.
  std::vector<Pairs> on_patches{};
};

/// Reads them off the forms of any one step. Collective.
Couplings find_couplings(const Equation& equation, const Step& step);

/// Which unknowns meet in the matrix.
std::shared_ptr<const algebra::Pattern> make_pattern(const SystemDoFs& dofs,
                                                     const Couplings& couplings);

}  // namespace slabflow::slab
