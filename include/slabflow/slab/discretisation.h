#pragma once

#include <memory>

#include "slabflow/algebra/step_system.h"
#include "slabflow/slab/equation.h"
#include "slabflow/slab/layout.h"

namespace slabflow::slab {

/// An equation's unknowns, constraints and sparsity on one mesh, with a degree for each component.
/// Collective.
struct Discretisation {
  Discretisation(const Equation& equation, const MeshPtr& mesh, const std::vector<int>& degrees);

  Layout layout;
  std::shared_ptr<const algebra::Structure> structure;
};

/// Which unknowns meet in a cell. The components before `pressure` meet each other only in
/// `coupled_cells`, and a pressure does not meet itself.
std::shared_ptr<const algebra::Pattern> make_pattern(const Layout& layout, int pressure,
                                                     const std::vector<char>& coupled_cells);

}  // namespace slabflow::slab
