#pragma once

#include <string>

#include "slabflow/problem/mesh_description.h"

namespace slabflow::problem::mesh {

/// Finds the regions of the mesh's source and of Mesh/Regions, and gives each cell its zone. A zone
/// holds the key of each of its regions, and every other spelling that the case uses for it.
/// Throws InputError for a name that the mesh lacks.
void find_regions(CoarseMesh& mesh, const MeshDescription& description);

/// Of the finished mesh: warns of regions that are not what their formula or their use suggests.
void warn_of_regions(CoarseMesh& mesh, const MeshDescription& description);

/// As in "clay (id 2)".
std::string label_of(const MeshRegion& region);
std::size_t cells_in(const CoarseMesh& mesh, const std::string& name);

}  // namespace slabflow::problem::mesh
