#pragma once

#include <string>
#include <vector>

#include "slabflow/problem/coarse_mesh.h"
#include "slabflow/support/errors.h"

namespace slabflow::problem::mesh {

/// The mesh of the cells that are in none of the regions `solids`, of which there must be some. Its
/// cells keep their charts, so a place in a cell is the same in both meshes.
///
/// Both meshes get one list of patches. It gains those between the solids and the fluid, and a
/// patch that borders both on fluid and on a solid becomes two. Warnings name `origin`.
CoarseMesh cut_out_fluid(CoarseMesh& whole, const std::vector<std::string>& solids,
                         const Origin& origin);

}  // namespace slabflow::problem::mesh
