#pragma once

#include <string>

#include "slabflow/problem/mesh_description.h"

namespace slabflow::problem::mesh {

/// Checks the generator's name and arguments, which deal.II does in its debug build only, and
/// returns the name as deal.II spells it.
std::string checked_generator(const MeshDescription& description);

}  // namespace slabflow::problem::mesh
