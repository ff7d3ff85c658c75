#include "slabflow/transport/inlet_lumping.h"

#include <algorithm>

namespace slabflow::transport {

InletLumping::InletLumping(const Transport& transport, const Mesh& mesh,
                           const std::vector<Values>& deltas, Stabilisation stabilisation) {
  if (stabilisation != Stabilisation::primal || transport.order.space != 1) return;
  for (const Batch& faces : mesh.boundary_batches) {
    if (transport.openings[faces.patch] != Opening::inlet) continue;
    for (int lane = 0; lane < faces.used; ++lane) {
      const int cell = faces.cells[lane];
      if (deltas[cell / VectorizedDouble::count][0][cell % VectorizedDouble::count] == 0) continue;
      // In a corner the first direction is taken, in whatever order the faces come.
      int& direction = directions_.emplace(cell, faces.face / 2).first->second;
      direction = std::min(direction, faces.face / 2);
    }
  }
}

void InletLumping::add_to_test(const Region& region, Operator& test) const {
  for (int lane = 0; lane < region.batch.used; ++lane) {
    const auto found = directions_.find(region.batch.cells[lane]);
    if (found == directions_.end()) continue;
    const int direction = found->second;
    const Rule1D& axis = *region.rule.axes[direction];
    int stride = 1;
    for (int d = 0; d < direction; ++d) stride *= size_of(*region.rule.axes[d]);
    Values& slope = test.coefficients[1 + direction];
    slope.expand(region.rule.size());
    for (int q = 0; q < region.rule.size(); ++q)
      slope.data()[q][lane] += 2 * axis.points[q / stride % size_of(axis)] - 1;
  }
}

VectorizedDouble InletLumping::across(const Batch& faces) const {
  VectorizedDouble mask = 0;
  for (int lane = 0; lane < faces.used; ++lane) {
    const auto found = directions_.find(faces.cells[lane]);
    if (found != directions_.end() && found->second == faces.face / 2) mask[lane] = 1;
  }
  return mask;
}

}  // namespace slabflow::transport
