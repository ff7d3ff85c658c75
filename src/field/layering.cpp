#include "slabflow/field/layering.h"

#include <cmath>

#include "slabflow/support/assertion.h"

namespace slabflow {

std::optional<Layering> layering_of(const Datum& datum, const Region& region, int lane) {
  const int points = size_of(*region.rule.axes[0]);
  SLABFLOW_ASSERT(!region.batch.is_face() && points >= 2);
  const formula::VariableSet variables =
      datum.within(region.mesh, region.batch.cells[lane]).program().variables() &
      Search::everything;
  int axis = 0;
  while (axis < region.rule.dim && variables != 1U << axis) ++axis;
  if (axis == region.rule.dim) return {};

  const Values& place = region.geometry.position()[axis];
  for (int direction = 0, stride = 1; direction < region.rule.dim; ++direction, stride *= points) {
    const double slack = 1e-9 * std::abs(place[stride][lane] - place[0][lane]);
    bool is_aligned = true;
    for (int q = 0; q < region.rule.size() && is_aligned; ++q)
      is_aligned = std::abs(place[q][lane] - place[q / stride % points * stride][lane]) < slack;
    if (is_aligned) return Layering{axis, direction};
  }
  return {};
}

}  // namespace slabflow
