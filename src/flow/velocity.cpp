#include "slabflow/flow/velocity.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/interpolation.h"
#include "slabflow/field/transfer.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/phases.h"
#include "slabflow/support/ranks.h"

namespace slabflow::flow {

namespace {

constexpr double cache_bytes = 10e6;

double middle(const slab::Slab& slab) { return (slab.start + slab.end) / 2; }

}  // namespace

std::optional<int> StepVelocity::degree_in_time() const {
  if (prescribed_ == nullptr) return computed_.front().n_time_nodes - 1;
  return prescribed_->varies_in_time() ? std::optional<int>() : 0;
}

std::vector<VectorValues> StepVelocity::at(const Region& region, const Times& times,
                                           const Search& search) const {
  std::vector<VectorValues> values(degree_in_time() == 0 ? 1 : times.size());
  const int count = static_cast<int>(values.size());
  const auto scaled = [&](Values v) { return factor_ == 1 ? std::move(v) : factor_ * v; };
  if (prescribed_ != nullptr) {
    Samples samples = prescribed_->sample(region, times, search);
    for (int d = 0; d < region.rule.dim; ++d)
      for (int m = 0; m < count; ++m) values[m][d] = scaled(std::move(samples(d, m)));
    return values;
  }
  SLABFLOW_ASSERT(static_cast<int>(computed_.size()) >= region.rule.dim);
  for (int d = 0; d < region.rule.dim; ++d) {
    Evaluator evaluator(computed_[d], region);
    for (int m = 0; m < count; ++m) values[m][d] = scaled(evaluator.value_at(times.reference(m)));
  }
  return values;
}

Velocity::Velocity(const problem::Problem& problem, const slab::Sweeper* sweeper,
                   const slab::Slabs& slabs)
    : sweeper_(sweeper),
      flow_(sweeper != nullptr ? &dynamic_cast<const Flow&>(sweeper->equation()) : nullptr),
      slabs_(slabs),
      is_continuous_(!problem.flow.is_darcy()),
      projects_(problem.flow.divergence_free_projection),
      transferred_(cache_bytes),
      released_(cache_bytes) {
  if (sweeper == nullptr) prescribed_ = {problem.flow.prescribed_velocity, problem.dim};
  // Without a density there is no mass term, and any step will do.
  const double nu = problem.flow.viscosity / (problem.flow.density > 0 ? problem.flow.density : 1);
  for (const Point& vertex : problem.mesh.vertices)
    for (int d = 0; d < problem.dim; ++d) {
      const double reach = vertex[d] - problem.mesh.vertices.front()[d];
      projection_step_ = std::max(projection_step_, 1e3 * reach * reach / nu);
    }
}

std::uint64_t Velocity::stamp(const slab::Slab& transport_slab) const {
  return sweeper_ == nullptr ? 0 : slab_at(slabs_, middle(transport_slab)).stamp;
}

StepVelocity Velocity::on(const slab::Step& step) const {
  if (sweeper_ == nullptr) return StepVelocity(prescribed_);
  const Phase phase("transfer");
  const slab::Slab& flow = slab_at(slabs_, middle(*step.slab));
  SLABFLOW_ASSERT(!flow.solution.empty() && !flow.solution.front().empty());
  const Field& first = flow.solution.front().front();
  const double bytes = 8. * static_cast<double>(first.batch_size()) * first.mesh->dim *
                       step.mesh()->global_cells / ranks::count();
  const auto velocity = transferred_.get({flow.stamp, step.mesh()->id}, bytes, [&] {
    return std::make_shared<const BlockField>(on_mesh(flow, step.mesh()));
  });
  return StepVelocity(map_time(*velocity, step_in_slab(step, flow, first.n_time_nodes - 1)));
}

BlockField Velocity::on_mesh(const slab::Slab& flow, const MeshPtr& mesh) const {
  const SharedFields fields = flow_->fields(flow, 0);
  BlockField velocity(fields->begin(), fields->begin() + flow_->dim);
  if (is_continuous_) {
    velocity = interpolate_to_mesh(velocity, mesh);
    return projects_ ? divergence_free(std::move(velocity)) : velocity;
  }
  // A continuous interpolant would leak into a layer that is tight.
  for (Field& component : velocity)
    component = transfer(component, mesh, gauss(flow_->order.space + 1), Mapping::project);
  return velocity;
}

Field Velocity::released_from_storage(const slab::Step& step) const {
  if (flow_ == nullptr || is_continuous_ || !flow_->evolves(0)) return {};
  const slab::Slab& flow = slab_at(slabs_, middle(*step.slab));
  const double bytes = 8. * (flow_->order.time + 1) * flow.mesh->global_cells / ranks::count() *
                       std::pow(flow_->accuracy(flow_->order).points, flow_->dim);
  const auto released = released_.get(flow.stamp, bytes, [&] {
    const BlockField* before =
        &flow == &slabs_.front() ? nullptr : &slab_at(slabs_, flow.start).solution.back();
    // The step is only read.
    auto* slab = const_cast<slab::Slab*>(&flow);  // NOLINT(cppcoreguidelines-pro-type-const-cast)
    return std::make_shared<const Field>(
        flow_->released_from_storage({slab, 0, flow.start, flow.end, before}));
  });
  return transfer(map_time(*released, step_in_slab(step, flow, flow_->order.time)), step.mesh(),
                  *released->nodes, Mapping::project);
}

/// Adds, at each time node, the smallest correction in the H1 norm that keeps the boundary values
/// and makes the discrete divergence vanish.
BlockField Velocity::divergence_free(BlockField velocity) const {
  const slab::Equation& stokes = sweeper_->equation();
  const MeshPtr mesh = velocity.front().mesh;
  const slab::Order order{stokes.order.space, 0};
  slab::Slab slab(0, projection_step_, mesh, 1);
  const slab::Step step{&slab, 0, slab.start, slab.end};
  const auto integrands = stokes.integrands(step, true);
  const int n_time_nodes = velocity.front().n_time_nodes;
  for (int time_node = 0; time_node < n_time_nodes; ++time_node) {
    algebra::Dense pick(1, n_time_nodes);
    pick(0, time_node) = 1;
    BlockField given = map_time(velocity, pick);
    BlockField right_side = stokes.zero_function(mesh, order);
    given.push_back(right_side.back());
    BlockField residual = right_side;
    add_form({stokes, step, *integrands}, stokes.accuracy(order), Direction::primal, -1, given,
             residual);
    right_side.back() = std::move(residual.back());
    BlockField correction = sweeper_->solve_alone(step, order, std::move(right_side));
    correction.pop_back();
    add_to(velocity, 1, map_time(correction, transposed(pick)));
  }
  return velocity;
}

algebra::Dense step_in_slab(const slab::Step& step, const slab::Slab& flow, int time_degree) {
  const double length = flow.end - flow.start;
  return time_restriction(time_degree, (step.start - flow.start) / length,
                          (step.end - flow.start) / length);
}

}  // namespace slabflow::flow
