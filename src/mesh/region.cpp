#include "slabflow/mesh/region.h"

#include <numeric>

#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"
#include "slabflow/support/threads.h"

namespace slabflow {

VectorizedDouble Region::integrals(const Values& values) const {
  Values weighted = values * geometry.measure();
  weighted.expand(rule.size());
  Factors weights{};
  for (int d = 0; d < rule.dim; ++d) weights[d] = &test_table(gauss(1), *rule.axes[d]);
  VectorizedDouble sums;
  contract(rule.dim, weights, weighted.data(), &sums);
  for (int lane = batch.used; lane < VectorizedDouble::count; ++lane) sums[lane] = 0;
  return sums;
}

void Region::add_integrals(const Values& values, double factor,
                           std::vector<double>& cell_values) const {
  const VectorizedDouble sums = integrals(values);
  for (int lane = 0; lane < batch.used; ++lane)
    cell_values[batch.cells[lane]] += factor * sums[lane];
}

Values Region::width_across() const {
  SLABFLOW_ASSERT(batch.is_face());
  const double outwards = batch.face % 2 == 0 ? -1 : 1;
  return outwards * reciprocal(geometry.along(geometry.normal()).coefficients[1 + batch.face / 2]);
}

void for_cells(const Mesh& mesh, const Rule1D& axis, const RegionTask& task) {
  const std::size_t batches_a_task = mesh.dim == 2 ? 64 : 8;
  threads::for_chunks(mesh.batches(), batches_a_task, [&](std::size_t first, std::size_t last) {
    for (std::size_t index = first; index < last; ++index)
      task(Region(mesh, mesh.batch(static_cast<int>(index)), axis));
  });
}

void for_faces(const Mesh& mesh, const Rule1D& axis, const std::function<bool(int patch)>& chosen,
               const RegionTask& task) {
  for (const Batch& batch : mesh.boundary_batches)
    if (chosen(batch.patch)) task(Region(mesh, batch, axis));
}

double integral(const Mesh& mesh, const Rule1D& axis,
                const std::function<Values(const Region&)>& integrand) {
  std::vector<double> integrals(mesh.size());
  for_cells(mesh, axis,
            [&](const Region& region) { region.add_integrals(integrand(region), 1, integrals); });
  return total(integrals);
}

double total(const std::vector<double>& cell_values) {
  return ranks::sum(std::accumulate(cell_values.begin(), cell_values.end(), 0.));
}

}  // namespace slabflow
