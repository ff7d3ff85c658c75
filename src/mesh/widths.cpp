#include "slabflow/mesh/widths.h"

#include <algorithm>
#include <cmath>

#include "slabflow/support/assertion.h"

namespace slabflow {

VectorizedDouble least_widths(const Region& region) {
  SLABFLOW_ASSERT(!region.batch.is_face());
  std::array<Values, 3> squares;
  for (int d = 0; d < region.rule.dim; ++d) {
    const Operator partial = region.geometry.partial(d);
    for (int axis = 0; axis < region.rule.dim; ++axis)
      squares[axis].add_product(partial.coefficients[1 + axis], partial.coefficients[1 + axis]);
  }
  const VectorizedDouble volume = region.integrals(1);
  VectorizedDouble least = HUGE_VAL;
  for (int axis = 0; axis < region.rule.dim; ++axis) {
    const VectorizedDouble sum = region.integrals(squares[axis]);
    for (int lane = 0; lane < region.batch.used; ++lane)
      least[lane] = std::min(least[lane], std::sqrt(volume[lane] / sum[lane]));
  }
  return least;
}

}  // namespace slabflow
