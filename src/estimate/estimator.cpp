#include "slabflow/estimate/estimator.h"

#include <cmath>

#include "slabflow/estimate/crossings.h"
#include "slabflow/estimate/cut_cells.h"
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

std::vector<Crossings> crossings_of(const problem::Transport& transport) {
  std::vector<Crossings> crossings;
  for (const problem::Data* data : {&transport.diffusion, &transport.longitudinal_dispersivity,
                                    &transport.transverse_dispersivity})
    if (data->components.front().depends_on_space())
      crossings.emplace_back(data->components.front());
  return crossings;
}

/// Both are what one more degree does not see of a diffusion that jumps.
void add_jumps_of_diffusion(const Sweepers& solved, const std::vector<Crossings>& crossings,
                            const slab::DualStep& step, slab::Indicators& indicators,
                            Trust& trust) {
  if (!solved.transport->diffusion.varies_in_space() && !solved.transport->has_dispersion) return;
  slab::Indicators added = slab::no_indicators(*step.of.step.mesh());
  added.cells = indicators.cells;
  for (const Crossings& of_datum : crossings) of_datum.raise_doubts(step.of.step, added);
  added.cells.assign(added.cells.size(), 0);
  add_cut_cell_term(*solved.transport, step, added);
  algebra::add_to(indicators.cells, 1, added.cells);
  algebra::add_to(indicators.doubts.cells, 1, added.doubts.cells);
  // The bound takes an indicator twice.
  for (double& term : added.cells) term = 2 * std::abs(term);
  trust.special_doubts += total(added.cells) + total_of(added.doubts);
}

Trust weigh_transport(const Sweepers& solved, const goal::Sum& goal, Scrutiny scrutiny,
                      const DualWatcher& watch, Coupling* coupling) {
  const problem::Problem& problem = solved.problem;
  const transport::Transport& transport = *solved.transport;
  const slab::Sweeper& sweeper = *solved.transport_sweeper;
  const slab::DualData data = goal.dual_data();
  const StepChecks checks{problem, sweeper, goal, data, &transport, scrutiny, watch};
  const std::vector<Crossings> crossings = crossings_of(*problem.transport);
  const InletLayers inlet_layers(problem.goals.front(), transport, solved.transport_slabs);
  const StepHook hook = [&](const slab::DualStep& step, slab::Indicators& indicators,
                            Trust& trust) {
    checks.add_to(step, indicators, trust);
    add_jumps_of_diffusion(solved, crossings, step, indicators, trust);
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
