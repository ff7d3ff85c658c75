#include "slabflow/estimate/estimator.h"

#include "slabflow/estimate/inlet_layers.h"
#include "slabflow/estimate/scrutiny.h"
#include "slabflow/transport/face_terms.h"

namespace slabflow::estimate {
namespace {

using problem::Adaptivity;

std::unique_ptr<Weights> weights_of_transport(const Sweepers& solved) {
  const Adaptivity& settings = solved.problem.adaptivity;
  const int dual_degree = solved.transport->dual_degree;
  if (settings.weights != Adaptivity::Weights::reconstructed)
    return make_enriched_weights(*solved.transport_sweeper, dual_degree);
  // No interpolation on patches finds u's error in a layer that a weak inlet leaves out.
  const bool is_symmetric = !transport::has_weak_inlet(*solved.transport);
  return make_reconstructed_weights(*solved.transport_sweeper, dual_degree, settings.reconstruction,
                                    is_symmetric);
}

Trust weigh_transport(const Sweepers& solved, const goal::Sum& goal, Scrutiny scrutiny,
                      const DualWatcher& watch, Coupling* coupling) {
  const problem::Problem& problem = solved.problem;
  const transport::Transport& transport = *solved.transport;
  const slab::Sweeper& sweeper = *solved.transport_sweeper;
  const slab::DualData data = goal.dual_data();
  const StepChecks checks{problem, sweeper, goal, data, &transport, scrutiny, watch};
  const InletLayers inlet_layers(problem.goals.front(), transport, solved.transport_slabs);
  const StepHook hook = [&](const slab::DualStep& step, slab::Indicators& indicators,
                            Trust& trust) {
    checks.add_to(step, indicators, trust);
    inlet_layers.add_term(step, indicators);
    return coupling != nullptr ? coupling->add_step(step, goal, transport, indicators) : nullptr;
  };
  return weigh_slabs(sweeper, *weights_of_transport(solved), data, hook, scrutiny,
                     solved.transport_slabs);
}

Estimate estimate_flow_alone(const Sweepers& solved, const goal::Sum& goal, Scrutiny scrutiny,
                             const DualWatcher& watch) {
  const slab::Sweeper& sweeper = *solved.flow_sweeper;
  const slab::DualData data = goal.dual_data();
  const StepChecks checks{solved.problem, sweeper, goal, data, nullptr, scrutiny, watch};
  const StepHook hook = [&](const slab::DualStep& step, slab::Indicators& indicators,
                            Trust& trust) {
    checks.add_to(step, indicators, trust);
    return nullptr;
  };
  const auto weights = make_enriched_weights(sweeper, sweeper.equation().order.space + 1);
  const Trust trust = weigh_slabs(sweeper, *weights, data, hook, scrutiny, solved.flow_slabs);
  const slab::Indicators sums = totals(solved.flow_slabs);
  if (solved.transport == nullptr) return {sums.space, sums.time, {}, sums.size(), trust};
  for (slab::Slab& slab : solved.transport_slabs)
    slab.indicators = {std::vector<double>(slab.mesh->size())};
  return {0, 0, sums.sum(), sums.size(), trust};
}

}  // namespace

Estimate estimate_by_duals(const Sweepers& solved, const goal::Target& target, Scrutiny scrutiny,
                           const DualWatcher& watch) {
  const problem::Problem& problem = solved.problem;
  if (solved.flow != nullptr && target.of_transport.empty())
    return estimate_flow_alone(solved, target.of_flow, scrutiny, watch);

  std::unique_ptr<FlowIndicator> flow_indicator;
  std::optional<Coupling> coupling;
  if (solved.flow != nullptr) {
    flow_indicator = problem.adaptivity.flow_indicator == Adaptivity::FlowIndicator::dual
                         ? make_dual_indicator(problem, *solved.flow_sweeper, *solved.transport,
                                               scrutiny, target.of_flow, watch)
                         : make_kelly_indicator(problem, *solved.flow);
    coupling = flow_indicator->make_coupling(solved.flow_slabs);
  }
  Trust trust = weigh_transport(solved, target.of_transport, scrutiny, watch,
                                coupling ? &*coupling : nullptr);
  const slab::Indicators sums = totals(solved.transport_slabs);
  if (!coupling) return {sums.space, sums.time, {}, {}, trust};
  const FlowIndicator::Result flow = flow_indicator->assess(solved.flow_slabs, *coupling);
  trust.add(flow.trust);
  return {sums.space, sums.time, flow.eta, flow.indicator, trust};
}

}  // namespace slabflow::estimate
