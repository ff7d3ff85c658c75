#include "slabflow/estimate/estimator.h"

#include "slabflow/estimate/cut_cells.h"
#include "slabflow/estimate/data_doubts.h"
#include "slabflow/estimate/inlet_layers.h"
#include "slabflow/estimate/noise.h"
#include "slabflow/estimate/outflow_layers.h"
#include "slabflow/transport/face_terms.h"

namespace slabflow::estimate {

using problem::Adaptivity;

Estimator::Estimator(const problem::Problem& problem, const goal::Goal& goal,
                     const slab::Sweeper* flow_sweeper, const slab::Sweeper* transport_sweeper,
                     const transport::Transport* transport)
    : goal_(goal),
      problem_(problem),
      concerns_flow_(goal::concerns_flow(problem)),
      scrutiny_(problem.leading_goal().is_error() ? Scrutiny::none : Scrutiny::full),
      subject_(concerns_flow_ ? *flow_sweeper : *transport_sweeper),
      transport_(transport) {
  const Adaptivity& settings = problem.adaptivity;
  if (concerns_flow_) {
    weights_ = make_enriched_weights(subject_, subject_.equation().order.space + 1);
    return;
  }
  crossings_.emplace(problem.transport->diffusion.components.front());
  const int dual_degree = problem.transport->dual_degree;
  // No interpolation on patches finds u's error in a layer that a weak inlet leaves out.
  const bool is_symmetric = !transport::has_weak_inlet(*transport);
  weights_ =
      settings.weights == Adaptivity::Weights::reconstructed
          ? make_reconstructed_weights(subject_, dual_degree, settings.reconstruction, is_symmetric)
          : make_enriched_weights(subject_, dual_degree);
  if (flow_sweeper == nullptr) return;
  flow_indicator_ =
      settings.flow_indicator == Adaptivity::FlowIndicator::dual
          ? make_dual_indicator(problem, *flow_sweeper, *transport, scrutiny_, goal.flow_part())
          : make_kelly_indicator(problem, flow_sweeper->equation());
}

Trust Estimator::weigh_subject(slab::Slabs& slabs, Coupling* coupling) const {
  const slab::DualData data{
      [&](const slab::Step& step, BlockField& covector) { goal_.add_derivative(step, covector); },
      [&](const slab::Step& step, const SystemDoFs& dofs, int time_degree) {
        return goal_.dual_boundary_values(step, dofs, time_degree);
      },
      goal_.is_final(), [&](const slab::Step& step) { return goal_.tested_part(step); }};
  std::optional<InletLayers> inlet_layers;
  if (!concerns_flow_) inlet_layers.emplace(problem_.leading_goal(), *transport_, slabs);
  const StepHook hook = [&](const slab::DualStep& step, slab::Indicators& indicators,
                            double& noise) {
    goal_.add_own_error(step.of.step, indicators);
    if (crossings_) crossings_->raise_doubts(step.of.step, indicators);
    if (!concerns_flow_) add_cut_cell_term(*transport_, step, indicators);
    if (scrutiny_ == Scrutiny::full) {
      const transport::Transport* transport = concerns_flow_ ? nullptr : transport_;
      add_data_doubts(step, data, &goal_, transport, indicators.doubts);
      noise += noise_of_break_times(problem_.adaptivity.break_times, step, &goal_, transport);
      if (!concerns_flow_)
        add_outflow_doubts(problem_, *transport_, goal_, step, indicators.doubts);
    }
    if (inlet_layers) inlet_layers->add_term(step, indicators);
    return coupling != nullptr ? coupling->add_step(step, goal_, *transport_, indicators) : nullptr;
  };
  return weigh_slabs(subject_, *weights_, data, hook, scrutiny_, slabs);
}

Estimate Estimator::estimate(slab::Slabs& flow_slabs, slab::Slabs& transport_slabs) const {
  if (concerns_flow_) {
    const Trust trust = weigh_subject(flow_slabs, nullptr);
    const slab::Indicators sums = totals(flow_slabs);
    if (transport_ == nullptr) return {sums.space, sums.time, {}, sums.size(), trust};
    for (slab::Slab& slab : transport_slabs)
      slab.indicators = {std::vector<double>(slab.mesh->size())};
    return {0, 0, sums.sum(), sums.size(), trust};
  }

  std::optional<Coupling> coupling;
  if (flow_indicator_) coupling = flow_indicator_->make_coupling(flow_slabs);
  const Trust trust = weigh_subject(transport_slabs, coupling ? &*coupling : nullptr);
  const slab::Indicators sums = totals(transport_slabs);
  if (!coupling) return {sums.space, sums.time, {}, {}, trust};
  const FlowIndicator::Result flow = flow_indicator_->assess(flow_slabs, *coupling);
  return {sums.space,
          sums.time,
          flow.eta,
          flow.indicator,
          {std::max(trust.unresolved, flow.trust.unresolved), trust.noise + flow.trust.noise}};
}

}  // namespace slabflow::estimate
