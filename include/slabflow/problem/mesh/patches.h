#pragma once

#include <cstddef>
#include <vector>

#include "slabflow/problem/coarse_mesh.h"

namespace slabflow::problem::mesh {

/// For each patch, the number of its faces.
std::vector<std::size_t> count_faces(const CoarseMesh& mesh);

/// Gives some boundary faces patches of their own, under the same names, where their patch has
/// others too. `faces` point into the cells' `patches`.
void set_faces_apart(CoarseMesh& mesh, const std::vector<int*>& faces);

}  // namespace slabflow::problem::mesh
