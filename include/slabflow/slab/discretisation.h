#pragma once

#include <memory>

#include "slabflow/algebra/step_system.h"
#include "slabflow/field/system_dofs.h"
#include "slabflow/slab/equation.h"
#include "slabflow/slab/sparsity.h"

namespace slabflow::slab {

/// An equation's unknowns, constraints and sparsity on one mesh, with a degree for each component.
/// Collective.
struct Discretisation {
  Discretisation(const Equation& equation, const MeshPtr& mesh, const std::vector<int>& degrees,
                 Couplings coupled);

  SystemDoFs dofs;
  Couplings couplings;
  std::shared_ptr<const algebra::Structure> structure;
};

/// The unconnected part of the domain that one of this rank's cells lies in.
int part_of(const Mesh& mesh, int cell);

/// For each part, whether none of its boundaries is weak, so that nothing sets the level there.
std::vector<char> closed_parts(const Equation& equation, const problem::CoarseMesh& mesh);

}  // namespace slabflow::slab
