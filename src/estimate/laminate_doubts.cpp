#include "slabflow/estimate/laminate_doubts.h"

namespace slabflow::estimate {

/// The harmonic mean k_h misses the integral of (1 / k - 1 / k_h) q_u q_z, with the fluxes across
/// the layers. The first factor has the mean zero, so only what the fluxes vary by counts.
VectorizedDouble doubts_of_laminates(const flow::Darcy& darcy, int axis,
                                     const flow::LayerAxes& layers, const Gradients& gradients,
                                     const Region& region) {
  constexpr double margin = 2;
  constexpr double precision_of_bisection = 3e-8;
  const slab::DualStep& step = gradients.step;
  const Times times = step.of.step.times(gauss(step.dual.front().n_time_nodes));
  const VectorizedDouble volume = region.integrals(1);
  VectorizedDouble doubts = 0;
  for (int d = 0; d < darcy.dim; ++d) {
    if (axis >= 0 && axis != d) continue;
    const Values k = flow::laminated(darcy, d, region, {});
    for (int m = 0; m < times.size(); ++m) {
      const Values u = gradients.of_solution(region, times.reference(m))[d];
      const Values z = gradients.of_dual(region, times.reference(m))[d];
      const Values varied = absolute(u * (z - region.integrals(z) / volume)) +
                            absolute(z * (u - region.integrals(u) / volume));
      const VectorizedDouble across = margin * region.integrals(k * varied);
      const VectorizedDouble whole = region.integrals(absolute(k * u * z));
      for (int lane = 0; lane < region.batch.used; ++lane)
        if (layers[lane] >= 0)
          doubts[lane] += times.weight(m) * (precision_of_bisection * whole[lane] +
                                             (layers[lane] == d ? across[lane] : 0));
    }
  }
  return doubts;
}

}  // namespace slabflow::estimate
