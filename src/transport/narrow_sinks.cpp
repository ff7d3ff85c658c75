#include "slabflow/transport/narrow_sinks.h"

namespace slabflow::transport {

Values with_narrow_sink(const Transport& transport, const Datum& coefficient, const Region& region,
                        const Values& sampled) {
  if (!transport.is_steady || !coefficient.varies_in_space()) return sampled;
  const Samples projected =
      coefficient.sample(region, {0, 1, &gauss(1)}, transport.accuracy(transport.order).data);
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

}  // namespace slabflow::transport
