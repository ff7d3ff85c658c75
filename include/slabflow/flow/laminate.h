#pragma once

#include <array>

#include "slabflow/flow/darcy.h"

/// A cell in which the permeability jumps along one of the cell's axes alone is a laminate. It
/// conducts by the harmonic mean across the layers, and along them by each layer's own value. Both
/// are exact where the flow has that direction, whatever the contrast and the mesh.
namespace slabflow::flow {

/// Whether some cell may be one, for one of the mobilities.
bool may_be_laminated(const Datum& mobility, const problem::CoarseMesh& mesh);

/// For each cell of a region, the axis across that mobility's layers, or -1 if it is no laminate.
using LayerAxes = std::array<int, VectorizedDouble::count>;
LayerAxes layer_axes(const Darcy& darcy, const Datum& mobility, const Region& region);

/// The samples of the mobility along an axis, with the laminates' values in their place.
Values laminated(const Darcy& darcy, int axis, const Region& region, Values sampled);

}  // namespace slabflow::flow
