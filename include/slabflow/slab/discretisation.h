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

/// The unconnected part of the domain that one of this rank's cells lies in.
int part_of(const Mesh& mesh, int cell);

/// For each part, whether none of its boundaries is weak, so that nothing sets the level there.
std::vector<char> closed_parts(const Equation& equation, const problem::CoarseMesh& mesh);

/// Which unknowns meet in a cell. The components before `pressure` meet each other only in
/// `coupled_cells`, and a pressure does not meet itself.
std::shared_ptr<const algebra::Pattern> make_pattern(const Layout& layout, int pressure,
                                                     const std::vector<char>& coupled_cells);

}  // namespace slabflow::slab
