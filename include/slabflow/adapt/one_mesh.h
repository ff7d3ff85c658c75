#pragma once

#include "slabflow/adapt/records.h"
#include "slabflow/problem/problem.h"
#include "slabflow/slab/slab.h"

/// A change of the mesh gives the pressure, and the flux through a wall with prescribed values, a
/// jolt that grows as the step shrinks. A goal that reads these at all times needs one mesh for all
/// slabs.
namespace slabflow::adapt {

bool needs_one_mesh(const problem::Problem& problem, Part part);

/// Gives each cell of slabs with one mesh the mean of its errors over them.
void share_errors_of_cells(slab::Slabs& slabs);

}  // namespace slabflow::adapt
