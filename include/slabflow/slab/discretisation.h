#pragma once

#include <memory>

#include "slabflow/algebra/step_solver.h"
#include "slabflow/slab/equation.h"
#include "slabflow/slab/layout.h"

namespace slabflow::slab {

/// An equation's unknowns, constraints and sparsity on one mesh and of one degree. Collective.
struct Discretisation {
  Discretisation(const Equation& equation, const MeshPtr& mesh, int degree);

  Layout layout;
  std::shared_ptr<const algebra::Structure> structure;
};

/// Which unknowns meet in a cell. With a pressure, the components of a velocity meet only in
/// `coupled_cells`.
std::shared_ptr<const algebra::Pattern> make_pattern(const Layout& layout,
                                                     const std::vector<char>& coupled_cells = {});

}  // namespace slabflow::slab
