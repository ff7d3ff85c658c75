#pragma once

#include "slabflow/slab/field.h"

/// The continuous nodal interpolant, on another mesh, of a continuous function whose components
/// have one degree.
namespace slabflow::slab {

/// By deal.II where it can give that, and by keys otherwise. Collective.
Function interpolate_to_mesh(const Function& function, const MeshPtr& mesh);

/// deal.II needs both meshes partitioned alike, as they are in one process. It also coarsens one
/// level at a time, which gives the nodal values over several levels only if a cell's nodes are
/// nodes of its children: up to degree 2.
bool deal_ii_can_interpolate(const Function& function, const Mesh& mesh);

/// By VectorTools::interpolate_to_different_mesh.
Function interpolate_by_deal_ii(const Function& function, const MeshPtr& mesh);
/// By transfer(), for any two partitions. Collective.
Function interpolate_by_keys(const Function& function, const MeshPtr& mesh);

}  // namespace slabflow::slab
