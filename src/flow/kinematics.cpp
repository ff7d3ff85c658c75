#include "slabflow/flow/kinematics.h"

#include "slabflow/field/evaluator.h"

namespace slabflow::flow {

Field mean_in_time(const Field& field) {
  algebra::Dense mean(1, field.n_time_nodes);
  mean.entries = time_nodes(field).weights;
  return map_time(field, mean);
}

Values squared_shear(const BlockField& flow, const Region& region) {
  Values square;
  for (int c = 0; c < region.rule.dim; ++c) {
    Evaluator component(flow[c], region);
    for (int d = 0; d < region.rule.dim; ++d) {
      const Values slope = component.apply_at(region.geometry.partial(d), 1);
      square.add_product(slope, slope);
    }
  }
  return square;
}

}  // namespace slabflow::flow
