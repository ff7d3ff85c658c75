#pragma once

#include <string>
#include <vector>

#include "slabflow/problem/mesh_description.h"

// What the name of a boundary stands for.
namespace slabflow::problem::mesh {

/// The kinds of name, strongest first.
enum class Claim { formula, physical, id, fallback, none };

/// The strongest way in which the name covers the patch. The walls of solids are no boundaries.
Claim claim(const std::string& name, const BoundaryPatch& patch);
/// Whether the patch lies between the fluid and the solid of this name.
bool is_wall_of(const std::string& solid, const BoundaryPatch& patch);
bool has_id(const BoundaryPatch& patch, unsigned id);
/// Whether the name is this number.
bool spells_id(const std::string& name, unsigned id);
/// Whatever the letter case.
bool is_among(const std::string& name, const std::vector<std::string>& names);

/// "the physical group 'inlet'" or "the id 3".
std::string label_of(const MeshGroup& group);
/// Whether the file lists physical names, but puts no element into any group.
bool has_lost_its_groups(const CoarseMesh& mesh);

constexpr const char* lost_groups =
    "no element carries that or any other group, as happens with Gmsh's Mesh.SaveAll (\"Save all "
    "elements\") in format 2.2. Save the mesh without Mesh.SaveAll, or in format 4.1.";
constexpr const char* interior_remedy =
    "For a wall, cut a thin gap out of the domain, or double the nodes there (Gmsh's Crack "
    "plugin); otherwise take these faces out of the group.";

/// Warnings of names that may cover other faces than the user thinks. The names are those that go
/// to one call of match_boundaries.
std::vector<std::string> doubts_about(const CoarseMesh& mesh,
                                      const std::vector<BoundaryName>& names);

}  // namespace slabflow::problem::mesh
