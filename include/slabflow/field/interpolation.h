#pragma once

#include "slabflow/field/field.h"

/// The continuous nodal interpolant, on another mesh, of a continuous function whose components
/// have one degree.
namespace slabflow {

/// By deal.II where it can give that, and by keys otherwise. Collective.
BlockField interpolate_to_mesh(const BlockField& function, const MeshPtr& mesh);

/// deal.II needs both meshes partitioned alike, as they are in one process. It also coarsens one
/// level at a time, which gives the nodal values over several levels only if a cell's nodes are
/// nodes of its children: up to degree 2.
bool deal_ii_can_interpolate(const BlockField& function, const Mesh& mesh);

/// By VectorTools::interpolate_to_different_mesh.
BlockField interpolate_by_deal_ii(const BlockField& function, const MeshPtr& mesh);
/// By transfer(), for any two partitions. Collective.
BlockField interpolate_by_keys(const BlockField& function, const MeshPtr& mesh);

}  // namespace slabflow
