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

}  // namespace

CoarseMesh make_coarse_mesh(const MeshDescription& description) {
  using namespace mesh;
  const bool generated = description.file.empty();
  Draft draft = generated ? generate_mesh(description) : read_mesh(description);
  scale(draft.mesh, description);
  find_regions(draft.mesh, description);
  select_cells(draft, description);
  mirror_inverted_cells(draft.mesh);
  if (const std::optional<unsigned> cell = find_tangled_cell(draft.mesh)) {
    const Point center = position(draft.mesh, {*cell, cell_center(description.dim)});
    throw InputError(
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
  warn_of_regions(draft.mesh, description);
  join_periodic_sides(draft, description);
  return std::move(draft.mesh);
}

}  // namespace slabflow::problem
