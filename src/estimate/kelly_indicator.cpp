#include <algorithm>
#include <cmath>

#include "slabflow/estimate/flow_indicator.h"
#include "slabflow/estimate/reconstruction.h"
#include "slabflow/goal/error_norm.h"
#include "slabflow/mesh/forest.h"
#include "slabflow/mesh/topology.h"
#include "slabflow/support/interrupt.h"
#include "slabflow/support/phases.h"

namespace slabflow::estimate {
namespace {

using slab::Step;

/// Judges the flow without a dual: by Kelly's estimator in space and by its jumps in time. Its
/// effect on the goal comes from the paper's two coupling terms.
class KellyIndicator : public FlowIndicator {
 public:
  KellyIndicator(const problem::Problem& problem, const flow::Flow& flow)
      : flow_(flow),
        points_(problem.adaptivity.reconstruction),
        break_times_(problem.adaptivity.break_times) {
    if (problem.adaptivity.flow_indicator == problem::Adaptivity::FlowIndicator::exact_error)
      exact_.emplace(problem.flow.exact_velocity.value(), problem.dim);
  }

  Coupling make_coupling(slab::Slabs& slabs) const override {
    return {flow_, slabs, coupling_order(),
            [this](const Step& step) { return reconstructed_error(step); }};
  }

  Result assess(slab::Slabs& slabs, const Coupling& coupling) const override {
    const std::vector<Step> steps = steps_of(slabs);
    threads::for_each(steps.size(), [&](std::size_t n) {
      const Phase phase("estimate");
      interrupt::check();
      set_space_indicators(steps[n]);
      if (!flow_.is_steady)
        steps[n].slab->indicators.time = std::sqrt(steps[n].length() * squared_jump(steps[n]));
    });
    const double eta = coupling.weighted();
    if (exact_) return {eta, goal::space_time_error(flow_, *exact_, slabs, true)};
    double space = 0;
    double time = 0;
    for (const slab::Slab& slab : slabs) {
      space += std::pow(slab.indicators.space, 2);
      time += std::pow(slab.indicators.time, 2);
    }
    return {eta, std::sqrt(space) + std::sqrt(time)};
  }

 private:
  slab::Order coupling_order() const {
    return {2 * flow_.order.space, flow_.enriched_time_degree()};
  }

  void set_space_indicators(const Step& step) const {
    const Mesh& mesh = *step.mesh();
    const auto topology = mesh.forest->topology(mesh);
    std::vector<double> squares(mesh.size());
    const BlockField at_end = at_time(step.solution(), 1);
    for (int d = 0; d < flow_.dim; ++d) {
      const auto value = [&](int cell, int node) { return at_end[d].at(cell, node); };
      algebra::add_to(squares, step.length(), topology->kelly_squares(at_end[d].degree(), value));
    }
    step.slab->indicators.space = std::sqrt(total(squares));
    for (double& square : squares) square = std::sqrt(square);
    step.slab->indicators.cells = std::move(squares);
  }

  double squared_jump(const Step& step) const {
    const slab::Accuracy accuracy = flow_.accuracy(flow_.order);
    const BlockField before = start_value(flow_, step, accuracy);
    return integral(*step.mesh(), gauss(accuracy.points), [&](const Region& region) {
      VectorValues jump;
      for (int d = 0; d < flow_.dim; ++d)
        jump[d] =
            at_own_nodes(before[d], region, 0) - Evaluator(step.solution()[d], region).value_at(0);
      return dot(jump, jump);
    });
  }

  bool has_moving_boundary() const {
    return std::any_of(flow_.boundaries.begin(), flow_.boundaries.end(), [](const auto& boundary) {
      return boundary.is_fixed() && boundary.datum.varies_in_time();
    });
  }

  /// E v - v. An incompressible flow follows its boundary values at once: it jumps where they do,
  /// and with dG(0), which reads them at the middle of the step, it is right there and not at the
  /// end.
  BlockField error_in_time(const Step& step, const BlockField& velocity) const {
    if (flow_.is_steady) return difference(velocity, velocity);
    BlockField error =
        temporal_weight(velocity, value_before(flow_, step), points_, Direction::primal);
    if (!has_moving_boundary()) return error;
    if (step.before == nullptr ||
        std::binary_search(break_times_.begin(), break_times_.end(), step.start))
      return difference(error, error);
    if (flow_.order.time == 0) add_to(error, -1, with_time_degree(at_time(error, 0.5), 1));
    return error;
  }

  /// (E v - v) + (I_2h v - v)
  BlockField reconstructed_error(const Step& step) const {
    const BlockField velocity(step.solution().begin(), step.solution().begin() + flow_.dim);
    BlockField error = flow_.with_order(error_in_time(step, velocity), coupling_order());
    add_to(error, 1, flow_.with_order(spatial_weight(velocity), coupling_order()));
    return error;
  }

  const flow::Flow& flow_;
  problem::Adaptivity::Reconstruction points_;
  std::vector<double> break_times_;
  std::optional<Datum> exact_;
};

}  // namespace

std::unique_ptr<FlowIndicator> make_kelly_indicator(const problem::Problem& problem,
                                                    const flow::Flow& flow) {
  return std::make_unique<KellyIndicator>(problem, flow);
}

}  // namespace slabflow::estimate
