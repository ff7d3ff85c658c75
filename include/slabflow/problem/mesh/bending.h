#pragma once

#include <functional>
#include <vector>

#include "slabflow/problem/mesh/draft.h"

namespace slabflow::problem::mesh {

/// A point of a vertex, edge or face, by the multilinear weights of the vertices in its key.
/// Every cell that shares the point describes it alike.
struct Site {
  Key vertices{};
  std::array<double, 4> weights{};
};

/// The true position of a site. `guess` is where the rim of its edge or face would carry it.
using Placement = std::function<Point(const Site& site, const Point& guess)>;

/// Moves the vertices, edges and faces of these cells to their placement, and carries the interiors
/// along by transfinite (Gordon-Hall) blending. The cells that end up curved all get one degree:
/// the lowest that follows the geometry to 1e-11 of their size, but at most 12 in 2D and 10 in 3D.
void bend_cells(CoarseMesh& mesh, const std::vector<unsigned>& cells, const Placement& placement);

/// Gives a cell degree 1 if it is multilinear but for rounding, and says whether it is.
bool straighten(int dim, CoarseCell& cell);

}  // namespace slabflow::problem::mesh
