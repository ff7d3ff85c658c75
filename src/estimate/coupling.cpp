#include "slabflow/estimate/coupling.h"

#include <algorithm>
#include <utility>

#include "slabflow/field/transfer.h"
#include "slabflow/form/time_samples.h"
#include "slabflow/support/assertion.h"

namespace slabflow::estimate {

namespace {

/// covector(psi) -= the integral of c_f (psi . grad u_h) (z + delta_K v . grad z) over the step,
/// with the fluid's capacity c_f.
void add_convection_derivative(const transport::Transport& transport, const slab::DualStep& step,
                               BlockField& covector) {
  const slab::Step& cell = step.of.step;
  const int n_time_nodes = covector.front().n_time_nodes;
  // The degrees in time of psi, v, u_h and z add up.
  const int degree = n_time_nodes - 1 + std::max(n_time_nodes - 2, 0) +
                     cell.solution().front().n_time_nodes + step.dual.front().n_time_nodes - 2;
  const Times times = cell.times(gauss(degree / 2 + 1));
  for_cells(*cell.mesh(), *covector.front().nodes, [&](const Region& region) {
    const auto tests = step.of.integrands.tests(region, times, {});
    Evaluator dual(step.dual.front(), region);
    std::vector<Values> weights(times.size());
    for (int m = 0; m < times.size(); ++m)
      weights[m] = dual.apply_at(entry_at(tests, m).front(), times.reference(m));
    Evaluator solution(cell.solution().front(), region);
    for (int d = 0; d < region.rule.dim; ++d) {
      const Operator partial = region.geometry.partial(d);
      Integrator integrator(covector[d], region);
      for (int m = 0; m < times.size(); ++m) {
        const double time = times.reference(m);
        integrator.add_at(Operator::identity(), solution.apply_at(partial, time) * weights[m], time,
                          -transport.fluid_capacity * times.weight(m));
      }
      integrator.finish();
    }
  });
}

/// The same for the upwind flux of weak inlets and of Danckwerts's:
/// covector(psi) += the integral of c_f psi.n (u_h - datum) z where v.n < 0.
void add_inlet_derivative(const transport::Transport& transport, const slab::DualStep& step,
                          const flow::StepVelocity& velocity, BlockField& covector) {
  const slab::Step& cell = step.of.step;
  const slab::Accuracy accuracy =
      transport.accuracy({covector.front().degree(), covector.front().n_time_nodes});
  const Times times = cell.times(gauss(accuracy.time_points));
  const auto is_inlet = [&](int patch) {
    return transport.openings[patch] == transport::Opening::inlet ||
           transport.openings[patch] == transport::Opening::danckwerts;
  };
  for_faces(*cell.mesh(), gauss(accuracy.points), is_inlet, [&](const Region& region) {
    const VectorValues& normal = region.geometry.normal();
    const Samples datum =
        transport.boundaries[region.batch.patch].datum.sample(region, times, accuracy.data);
    const auto velocities = velocity.at(region, times, {});
    Evaluator solution(cell.solution().front(), region);
    Evaluator dual(step.dual.front(), region);
    for (int m = 0; m < times.size(); ++m) {
      const double time = times.reference(m);
      const Values outwards = dot(entry_at(velocities, m), normal);
      Values weight = (solution.value_at(time) - datum(0, m)) * dual.value_at(time);
      weight.expand(region.rule.size());
      for (int q = 0; q < region.rule.size(); ++q)
        for (int lane = 0; lane < VectorizedDouble::count; ++lane)
          if (outwards[q][lane] >= 0) weight.data()[q][lane] = 0;
      for (int d = 0; d < region.rule.dim; ++d) {
        Integrator integrator(covector[d], region);
        integrator.add_at(Operator::identity(normal[d]), weight, time,
                          transport.fluid_capacity * times.weight(m));
        integrator.finish();
      }
    }
  });
}

}  // namespace

Coupling::Coupling(slab::Slabs& flow_slabs, const slab::Order& order, Weight weight)
    : flow_steps_(steps_of(flow_slabs)), order_(order), weight_(std::move(weight)) {}

void Coupling::collect(const slab::Step& flow, BlockField part, bool is_complete) {
  BlockField& sum = covectors_[flow.slab];
  if (sum.empty())
    sum = std::move(part);
  else
    add_to(sum, 1, part);
  if (is_complete && weight_) weighted_ += product(std::exchange(sum, {}), weight_(flow));
}

std::function<void()> Coupling::add_step(const slab::DualStep& step, const goal::Goal& goal,
                                         const transport::Transport& transport,
                                         slab::Indicators& indicators) {
  const slab::Step& cell = step.of.step;
  SLABFLOW_ASSERT(!flow_steps_.empty() && cell.end <= flow_steps_.back().end);
  const slab::Step& flow_step =
      *std::partition_point(flow_steps_.begin(), flow_steps_.end(),
                            [&](const slab::Step& earlier) { return earlier.end < cell.end; });
  const slab::Slab& flow = *flow_step.slab;
  const int dim = cell.mesh()->dim;
  const Rule1D& points =
      gauss(std::max(step.dual.front().degree() + 2, flow_step.solution().front().degree() + 2));
  BlockField sensitivity(dim, Field(cell.mesh(), points, order_.time + 1));
  add_convection_derivative(transport, step, sensitivity);
  const flow::StepVelocity velocity = transport.velocity.on(cell);
  add_inlet_derivative(transport, step, velocity, sensitivity);
  goal.add_velocity_derivative(cell, sensitivity);

  const algebra::Dense to_step = flow::step_in_slab(cell, flow, order_.time);
  const BlockField computed =
      map_time(with_time_degree(flow.solution.front(), order_.time), to_step);
  const BlockField seen = with_time_degree(velocity.computed(), order_.time);
  BlockField lost;
  BlockField on_flow_mesh;
  for (int d = 0; d < dim; ++d) {
    lost.push_back(transfer(computed[d], cell.mesh(), points, Mapping::project));
    add_to(lost.back(), -1, interpolate(seen[d], points));
    on_flow_mesh.push_back(
        transfer_covector(sensitivity[d], flow.mesh, element_nodes(order_.space)));
  }
  algebra::add_to(indicators.cells, 1, cell_products(sensitivity, lost));
  return [this, &flow_step, part = map_time(on_flow_mesh, transposed(to_step)),
          is_earliest = cell.start == flow.start]() mutable {
    collect(flow_step, std::move(part), is_earliest);
  };
}

}  // namespace slabflow::estimate
