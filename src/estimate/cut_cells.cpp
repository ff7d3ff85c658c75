#include "slabflow/estimate/cut_cells.h"

#include <algorithm>
#include <cmath>

#include "slabflow/estimate/cut_dispersion.h"
#include "slabflow/estimate/jump.h"
#include "slabflow/estimate/laminate_doubts.h"
#include "slabflow/goal/conduction.h"
#include "slabflow/transport/transport.h"

namespace slabflow::estimate {
namespace {

/// They get a doubt of their own, and no longer count as cut.
void take_laminates(const flow::Darcy& darcy, const goal::Conduction::Conductivity& conductivity,
                    const Gradients& gradients, const Region& region,
                    std::array<bool, VectorizedDouble::count>& is_cut,
                    slab::Indicators& indicators) {
  const flow::LayerAxes layers = flow::layer_axes(darcy, conductivity.value, region);
  if (*std::max_element(layers.begin(), layers.end()) < 0) return;
  const VectorizedDouble doubts =
      doubts_of_laminates(darcy, conductivity.axis, layers, gradients, region);
  for (int lane = 0; lane < region.batch.used; ++lane) {
    indicators.doubts.cells[region.batch.cells[lane]] += doubts[lane];
    is_cut[lane] = is_cut[lane] && layers[lane] < 0;
  }
}

void add_with_conductivity(const goal::Conduction::Conductivity& conductivity,
                           const Gradients& gradients, slab::Indicators& indicators) {
  const Datum& diffusion = conductivity.value;
  if (!diffusion.varies_in_space()) return;
  const slab::Equation& equation = gradients.step.of.equation;
  const slab::Step& cell = gradients.step.of.step;
  const Field& dual = gradients.step.dual.front();
  const slab::Accuracy of_dual = equation.accuracy({dual.degree(), dual.n_time_nodes - 1});
  const Search search = equation.fine_accuracy(0).coefficients;
  const Times times = cell.times(gauss(of_dual.time_points));
  // Their projection does not tell what it leaves out.
  const bool has_pulses = diffusion.pulses_in(times);
  for_cells(*cell.mesh(), gauss(of_dual.points), [&](const Region& region) {
    auto is_cut = diffusion.is_rough_in_space(region, times);
    if (const auto* darcy = dynamic_cast<const flow::Darcy*>(&equation))
      take_laminates(*darcy, conductivity, gradients, region, is_cut, indicators);
    if (std::find(is_cut.begin(), is_cut.end(), true) == is_cut.end()) return;
    const Samples sampled = diffusion.sample(region, times);
    const Samples projected = diffusion.sample(region, times, search);
    const Samples inverse = conductivity.inverse.sample(region, times, search);
    const auto is_smooth = is_nearly_smooth(region, projected);
    const auto has_smooth_inverse = is_nearly_smooth(region, inverse);
    for (int m = 0; m < times.size(); ++m) {
      const VectorValues grad_u = gradients.of_solution(region, times.reference(m));
      VectorValues grad_z = gradients.of_dual(region, times.reference(m));
      for (int d = 0; d < equation.dim; ++d)
        if (!conductivity.holds_along(d)) grad_z[d] = {};
      const VectorizedDouble error =
          missed_error(region, Jump(region, projected(0, m)),
                       {sampled(0, m), projected(0, m), inverse(0, m)}, grad_u, grad_z);
      // Where the diffusion only kinks, the dual follows all of it but the remainder r. What is
      // left of the error is at most the integral of r^2 / eps |grad u| |grad z|.
      const VectorizedDouble rest =
          projected.unresolved *
          region.integrals(inverse(0, m) * square_root(dot(grad_u, grad_u) * dot(grad_z, grad_z)));
      for (int lane = 0; lane < region.batch.used; ++lane) {
        if (!is_cut[lane]) continue;
        const int index = region.batch.cells[lane];
        if (!has_pulses && is_smooth[lane] && has_smooth_inverse[lane])
          indicators.doubts.cells[index] += times.weight(m) * std::abs(rest[lane]);
        else
          indicators.cells[index] += times.weight(m) * error[lane];
      }
    }
  });
}

}  // namespace

void add_cut_cell_term(const Gradients& gradients, slab::Indicators& indicators) {
  const slab::Equation& equation = gradients.step.of.equation;
  const auto* transport = dynamic_cast<const transport::Transport*>(&equation);
  if (transport != nullptr && transport->has_dispersion)
    return add_cut_dispersion(*transport, gradients, indicators);
  const goal::Conduction conduction = goal::conduction_of(equation).value();
  for (const goal::Conduction::Conductivity& conductivity : conduction.conductivities)
    add_with_conductivity(conductivity, gradients, indicators);
}

}  // namespace slabflow::estimate
