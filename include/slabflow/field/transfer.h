#pragma once

#include <vector>

#include "slabflow/field/field.h"

/// Fields travel between meshes as (cell key, coefficients), whatever the two partitions are.
/// All calls are collective.
namespace slabflow {

/// The field on another mesh and in another basis, cell by cell. `project` is the L2 projection in
/// reference coordinates, integrated exactly over the common refinement.
Field transfer(const Field& field, const MeshPtr& mesh, const Rule1D& nodes, Mapping mapping);

/// The transpose of projecting from (`mesh`, `nodes`) to the covector's mesh and basis, which must
/// be one at Gauss points.
Field transfer_covector(const Field& covector, const MeshPtr& mesh, const Rule1D& nodes);

/// The values of the mesh's cells, which the ranks may hold in any split.
std::vector<double> send_to_owners(const std::vector<CellKey>& cells,
                                   const std::vector<double>& values, const Mesh& mesh);

}  // namespace slabflow
