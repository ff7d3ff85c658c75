#pragma once

#include <vector>

#include "slabflow/algebra/constraints.h"
#include "slabflow/field/system_dofs.h"
#include "slabflow/slab/equation.h"

/// The boundary conditions that constrain unknowns. All calls are collective.
namespace slabflow::slab {

/// The nodes of a cell that lie on one of its faces, lexicographic.
std::vector<int> face_nodes(int dim, int degree, int face);

/// For each unknown of the space, whether its basis function lives on one of the chosen patches.
std::vector<char> unknowns_on(const Mesh& mesh, const Space& space,
                              const std::function<bool(int patch)>& chosen);

algebra::Constraints make_constraints(const Equation& equation, const SystemDoFs& dofs);

/// A datum at the nodes of a batch of faces and at the times, as boundary_interpolant() takes it.
/// Not collective.
Samples face_values(const Datum& datum, const Region& at_nodes, int degree, const Times& times,
                    const Search& search);

/// The data of the patches (null for none) at the boundary's unknowns, and zero at all others.
/// Smooth data are interpolated. Data that jump or peak on a face are projected, and faces that
/// meet are averaged by their weights, which keeps the data's integral.
Vector boundary_interpolant(const SystemDoFs& dofs, int components,
                            const std::vector<const Datum*>& data, const Times& times,
                            const Search& search);

/// The values that the equation prescribes on a step.
Vector prescribed_values(const Equation& equation, const SystemDoFs& dofs, const Step& step,
                         int time_degree, const Search& search);

}  // namespace slabflow::slab
