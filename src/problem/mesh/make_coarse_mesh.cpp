#include <fmt/core.h>

#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/draft.h"
#include "slabflow/problem/mesh/periodic.h"
#include "slabflow/problem/mesh/regions.h"
#include "slabflow/problem/mesh_description.h"

namespace slabflow::problem {
namespace {

void scale(CoarseMesh& coarse, const MeshDescription& description) {
  if (description.scale == 1) return;
  // Powers of the cells' sizes must stay within the range of floating-point numbers.
  const double size = description.scale * mesh::Box(coarse.vertices).diameter();
  if (!(size > 1e-20 && size < 1e20)) {
    throw InputError(description.scale_origin,
                     fmt::format("Mesh/Scale makes the mesh {:.3g} across, which is not between "
                                 "1e-20 and 1e20. Check the factor, or choose another unit.",
                                 size));
  }
  for (Point& vertex : coarse.vertices) vertex = description.scale * vertex;
  for (CoarseCell& cell : coarse.cells)
    for (Point& node : cell.chart) node = description.scale * node;
}

CoarseMesh make(const MeshDescription& description, bool mends) {
  using namespace mesh;
  const bool generated = description.file.empty();
  Draft draft = generated ? generate_mesh(description) : read_mesh(description, mends);
  scale(draft.mesh, description);
  find_regions(draft.mesh, description);
  select_cells(draft, description);
  if (!mends) {
    mirror_inverted_cells(draft.mesh);
  } else if (const std::optional<unsigned> cell = find_tangled_cell(draft.mesh)) {
    // A straight cell that is tangled is a fault of the file.
    if (draft.mesh.cells[*cell].chart_degree > 1) untangle(draft.mesh);
  }
  if (const std::optional<unsigned> cell = find_tangled_cell(draft.mesh)) {
    const Point center = position(draft.mesh, {*cell, cell_center(description.dim)});
    throw TangledCell(
        draft.origin_of(*cell),
        fmt::format("the cell at {} is tangled or degenerate: it is inverted in part, not convex, "
                    "or has no volume. {}",
                    to_text(center, description.dim),
                    generated ? "Check the Arguments; a curved shape may need more cells."
                              : "Check the order of its nodes, or mesh that place more finely."));
  }
  connect_faces(draft);
  if (!generated) check_overlaps(draft);
  separate_contacts(draft);
  number_parts(draft);
  align_edges(draft.mesh);
  name_boundaries(draft.mesh, description);
  if (!description.curved_boundaries.empty()) curve_boundaries(draft, description);
  if (!generated) warn_of_facets(draft, description);
  warn_of_regions(draft.mesh, description);
  join_periodic_sides(draft, description);
  return std::move(draft.mesh);
}

}  // namespace

CoarseMesh make_coarse_mesh(const MeshDescription& description) {
  // A mesh that is sound stays exactly as its file has it.
  try {
    return make(description, false);
  } catch (const mesh::TangledCell&) {
    if (description.file.empty()) throw;
  }
  return make(description, true);
}

}  // namespace slabflow::problem
