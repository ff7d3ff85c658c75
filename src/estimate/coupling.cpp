#include "slabflow/estimate/coupling.h"

#include <algorithm>
#include <utility>

#include "slabflow/estimate/velocity_derivative.h"
#include "slabflow/field/transfer.h"
#include "slabflow/support/assertion.h"

namespace slabflow::estimate {

Coupling::Coupling(const flow::Flow& flow, slab::Slabs& flow_slabs, const slab::Order& order,
                   Weight weight)
    : flow_(&flow), flow_steps_(steps_of(flow_slabs)), order_(order), weight_(std::move(weight)) {}

void Coupling::collect(const slab::Step& flow, BlockField part, bool is_complete) {
  BlockField& sum = covectors_[flow.slab];
  if (sum.empty())
    sum = std::move(part);
  else
    add_to(sum, 1, part);
  if (is_complete && weight_) weighted_ += product(std::exchange(sum, {}), weight_(flow));
}

std::function<void()> Coupling::add_step(const slab::DualStep& step, const goal::Sum& goal,
                                         const transport::Transport& transport,
                                         slab::Indicators& indicators) {
  const slab::Step& cell = step.of.step;
  SLABFLOW_ASSERT(!flow_steps_.empty() && cell.end <= flow_steps_.back().end);
  const slab::Step& flow_step =
      *std::partition_point(flow_steps_.begin(), flow_steps_.end(),
                            [&](const slab::Step& earlier) { return earlier.end < cell.end; });
  const slab::Slab& flow = *flow_step.slab;
  const int dim = cell.mesh()->dim;
  const Rule1D& points = points_for_velocity(step.dual.front().degree(), flow);
  BlockField sensitivity(dim, Field(cell.mesh(), points, order_.time + 1));
  add_sensitivity_to_velocity(transport, step, sensitivity);
  goal.add_velocity_derivative(cell, sensitivity);

  const algebra::Dense to_step = flow::step_in_slab(cell, flow, order_.time);
  const BlockField lost = unseen_velocity(
      transport, cell, flow, with_time_degree(*flow_->fields(flow, 0), order_.time), points);
  algebra::add_to(indicators.cells, 1, cell_products(sensitivity, lost));
  BlockField on_flow_mesh;
  for (int d = 0; d < dim; ++d)
    on_flow_mesh.push_back(
        transfer_covector(sensitivity[d], flow.mesh, flow_->velocity_nodes(order_.space)));
  return [this, &flow_step, part = map_time(on_flow_mesh, transposed(to_step)),
          is_earliest = cell.start == flow.start]() mutable {
    collect(flow_step, std::move(part), is_earliest);
  };
}

}  // namespace slabflow::estimate
