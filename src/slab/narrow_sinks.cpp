#include "slabflow/slab/narrow_sinks.h"

namespace slabflow::slab {

Values with_narrow_sink(const Equation& equation, const Datum& coefficient, const Region& region,
                        const Values& sampled) {
  if (equation.evolves(0) || coefficient.varies_in_time() || !coefficient.varies_in_space())
    return sampled;
  const Samples projected =
      coefficient.sample(region, {0, 1, &gauss(1)}, equation.accuracy(equation.order).data);
  const VectorizedDouble whole = region.integrals(projected(0, 0));
  const VectorizedDouble seen = region.integrals(sampled);
  const VectorizedDouble measure = region.integrals(1);
  VectorizedDouble factor = 1;
  VectorizedDouble missed = 0;
  for (int lane = 0; lane < region.batch.used; ++lane)
    if (whole[lane] > seen[lane])
      missed[lane] = (whole[lane] - seen[lane]) / measure[lane];
    else if (whole[lane] > 0)
      factor[lane] = whole[lane] / seen[lane];
  return factor * sampled + missed;
}

}  // namespace slabflow::slab
