#pragma once

#include <string>

#include "slabflow/problem/mesh_description.h"

// What follows from a mesh's periodic pairs.
namespace slabflow::problem::mesh {

struct Draft;

/// Joins the pairs of Mesh/Periodic. It comes last, when cells and names are final.
void join_periodic_sides(Draft& draft, const MeshDescription& description);

/// The part of a vector that is normal to all translations.
Point across_periods(const CoarseMesh& mesh, const Point& vector);

/// The pair that has taken faces of this name; null if there is none.
const PeriodicPair* pair_with(const CoarseMesh& mesh, const std::string& name);

/// "left : right"
std::string label_of(const PeriodicPair& pair);

}  // namespace slabflow::problem::mesh
