#include "slabflow/flow/known_pressure.h"

#include <algorithm>

#include "slabflow/slab/discretisation.h"
#include "slabflow/support/ranks.h"

namespace slabflow::flow {

using algebra::Dense;

Dense KnownPressure::shares_of_mean(const Mesh& mesh, const Times& times,
                                    const slab::Accuracy& accuracy) const {
  Dense shares(mesh.size(), times.size());
  if (std::count(is_closed_.begin(), is_closed_.end(), 1) == 0) return shares;
  std::vector<double> volumes(mesh.size());
  for_cells(mesh, gauss(accuracy.points), [&](const Region& region) {
    region.add_integrals(1, 1, volumes);
    const Samples samples = formula_.sample(region, times, accuracy.data);
    for (int m = 0; m < times.size(); ++m) {
      const VectorizedDouble integrals = region.integrals(samples(0, m));
      for (int lane = 0; lane < region.batch.used; ++lane)
        shares(region.batch.cells[lane], m) = integrals[lane];
    }
  });
  std::vector<double> part_volumes(is_closed_.size());
  for (int cell = 0; cell < mesh.size(); ++cell)
    part_volumes[slab::part_of(mesh, cell)] += volumes[cell];
  ranks::sum(part_volumes);
  for (int cell = 0; cell < mesh.size(); ++cell) {
    const int part = slab::part_of(mesh, cell);
    for (int m = 0; m < times.size(); ++m)
      shares(cell, m) *= is_closed_[part] != 0 ? 1 / part_volumes[part] : 0;
  }
  return shares;
}

Dense KnownPressure::means(const Mesh& mesh, const Times& times,
                           const slab::Accuracy& accuracy) const {
  Dense sums(static_cast<int>(is_closed_.size()), times.size());
  if (formula_.is_zero()) return sums;
  const Dense shares = shares_of_mean(mesh, times, accuracy);
  for (int cell = 0; cell < mesh.size(); ++cell)
    for (int m = 0; m < times.size(); ++m) sums(slab::part_of(mesh, cell), m) += shares(cell, m);
  ranks::sum(sums.entries);
  return sums;
}

Field KnownPressure::values(const MeshPtr& mesh, const Rule1D& points, double time) const {
  Field field(mesh, points, 1);
  if (formula_.is_zero()) return field;
  const Times instant{time, time, &end_point(0)};
  const Dense levels = means(*mesh, instant, {size_of(points) + 3, 1, {}, {}});
  for_cells(*mesh, points, [&](const Region& region) {
    const Samples samples = formula_.sample(region, instant);
    for (int lane = 0; lane < region.batch.used; ++lane) {
      const int cell = region.batch.cells[lane];
      for (int q = 0; q < region.rule.size(); ++q)
        field.at(cell, q) = samples(0, 0)[q][lane] - levels(slab::part_of(*mesh, cell), 0);
    }
  });
  return field;
}

void KnownPressure::add_force(const slab::Step& step, const Datum& weight,
                              const std::vector<double>& profile, const std::vector<bool>& patches,
                              slab::Accuracy accuracy, std::vector<double>& cell_values) const {
  if (formula_.is_zero()) return;
  const Mesh& mesh = *step.mesh();
  const Times times = step.times(gauss(accuracy.time_points));
  const Dense shares = shares_of_mean(mesh, times, accuracy);

  // Around a curved body, a large level must cancel to rounding.
  accuracy.points += 3;
  Dense areas(static_cast<int>(is_closed_.size()), times.size());
  const auto is_chosen = [&](int patch) -> bool { return patches[patch]; };
  for_faces(mesh, gauss(accuracy.points), is_chosen, [&](const Region& region) {
    const Samples weights = weight.sample(region, times, accuracy.data);
    const Samples pressure = formula_.sample(region, times, accuracy.data);
    for (int m = 0; m < times.size(); ++m) {
      Values across;
      for (int d = 0; d < mesh.dim; ++d)
        across.add_product(profile[m] * weights(d, m), region.geometry.normal()[d]);
      region.add_integrals(across * pressure(0, m), times.weight(m), cell_values);
      const VectorizedDouble integrals = region.integrals(across);
      for (int lane = 0; lane < region.batch.used; ++lane)
        areas(slab::part_of(mesh, region.batch.cells[lane]), m) +=
            times.weight(m) * integrals[lane];
    }
  });
  ranks::sum(areas.entries);
  for (int cell = 0; cell < mesh.size(); ++cell)
    for (int m = 0; m < times.size(); ++m)
      cell_values[cell] -= areas(slab::part_of(mesh, cell), m) * shares(cell, m);
}

}  // namespace slabflow::flow
