#include "slabflow/gauge/hidden_peaks.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/bisection.h"

namespace slabflow::gauge {

Field hidden_peaks(const transport::Transport& transport, const slab::Step& step) {
  if (!transport.source.varies_in_space()) return {};
  const Mesh& mesh = *step.mesh();
  const flow::StepVelocity velocity = transport.carrier(step);
  const Times times = step.times(gauss(1));
  Field peaks(step.mesh(), gauss(1), 1);
  for_cells(mesh, gauss(1), [&](const Region& region) {
    const auto rough = transport.source.is_rough_in_space(region, times);
    if (std::count(rough.begin(), rough.end(), true) == 0) return;
    const auto velocities = velocity.at(region, times, {});
    const Values speed = square_root(dot(velocities.front(), velocities.front()));
    const Values diffusion = transport.diffusion_tensors(region, times, velocities).front().least();
    const Values capacity = transport.capacity.sample(region, times)(0, 0);
    for (int lane = 0; lane < region.batch.used; ++lane) {
      if (!rough[lane]) continue;
      const int cell = region.batch.cells[lane];
      const SpaceTimeCell box(region, lane, times);
      const formula::Interval range =
          transport.source.within(mesh, cell).program().bounds(enclosure(box, -1)).range;
      const double width = size_of(box.chart, mesh.dim, box.place).diameter;
      const double age = transport.is_steady ? HUGE_VAL : step.end / capacity[0][lane];
      const double peak = (range.upper - range.lower) *
                          std::min({width * width / (8 * mesh.dim * diffusion[0][lane]),
                                    width / speed[0][lane], age});
      if (std::isfinite(peak)) peaks.at(cell, 0) = peak;
    }
  });
  return peaks;
}

}  // namespace slabflow::gauge
