#include "slabflow/gauge/hidden_peaks.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/bisection.h"
#include "slabflow/goal/conduction.h"
#include "slabflow/transport/transport.h"

namespace slabflow::gauge {

BlockField hidden_peaks(const slab::Equation& equation, const slab::Step& step) {
  const std::optional<goal::Conduction> conduction = goal::conduction_of(equation);
  if (!conduction || !equation.source.varies_in_space()) return {};
  const Mesh& mesh = *step.mesh();
  std::optional<flow::StepVelocity> velocity;
  if (!equation.is_flow)
    velocity = dynamic_cast<const transport::Transport&>(equation).carrier(step);
  const goal::StepConductivity conductivity(equation, step);
  const Times times = step.times(gauss(1));
  BlockField peaks(equation.is_flow ? mesh.dim + 1 : 1, Field(step.mesh(), gauss(1), 1));
  for_cells(mesh, gauss(1), [&](const Region& region) {
    const auto rough = equation.source.is_rough_in_space(region, times);
    if (std::count(rough.begin(), rough.end(), true) == 0) return;
    const VectorValues v = velocity ? velocity->at(region, times, {}).front() : VectorValues();
    const Values speed = square_root(dot(v, v));
    const Values diffusion = conductivity.least(region, times);
    const Values capacity = conduction->capacity.sample(region, times)(0, 0);
    for (int lane = 0; lane < region.batch.used; ++lane) {
      if (!rough[lane]) continue;
      const int cell = region.batch.cells[lane];
      const SpaceTimeCell box(region, lane, times);
      const formula::Interval range =
          equation.source.within(mesh, cell).program().bounds(enclosure(box, -1)).range;
      const double width = size_of(box.chart, mesh.dim, box.place).diameter;
      const double age = !equation.evolves(0) ? HUGE_VAL : step.end / capacity[0][lane];
      const double peak = (range.upper - range.lower) *
                          std::min({width * width / (8 * mesh.dim * diffusion[0][lane]),
                                    width / speed[0][lane], age});
      if (!std::isfinite(peak)) continue;
      peaks.back().at(cell, 0) = peak;
      for (std::size_t d = 0; d + 1 < peaks.size(); ++d)
        peaks[d].at(cell, 0) = (range.upper - range.lower) * width / 2;
    }
  });
  return peaks;
}

}  // namespace slabflow::gauge
