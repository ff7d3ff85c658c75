#include <cmath>

#include "slabflow/estimate/flow_indicator.h"
#include "slabflow/estimate/scrutiny.h"
#include "slabflow/estimate/weights.h"
#include "slabflow/support/ranks.h"

namespace slabflow::estimate {
namespace {

/// Whether the indicators are mere noise, as they are where the space holds Poiseuille's flow.
/// Collective.
bool is_exact(const slab::Slabs& slabs, double noise) {
  double in_space = 0;
  double in_time = 0;
  for (const slab::Slab& slab : slabs) {
    for (const double indicator : slab.indicators.cells) in_space += std::abs(indicator);
    in_time += std::abs(slab.indicators.time);
  }
  return ranks::sum(in_space) + in_time <= 1e3 * noise;
}

/// The flow's residual, weighted with a dual flow that the coupling drives.
class DualIndicator : public FlowIndicator {
 public:
  DualIndicator(const problem::Problem& problem, const slab::Sweeper& flow,
                const transport::Transport& transport, Scrutiny scrutiny, const goal::Sum& direct,
                const DualWatcher& watch)
      : problem_(problem),
        flow_(flow),
        transport_(transport),
        scrutiny_(scrutiny),
        direct_(direct),
        watch_(watch),
        weights_(make_enriched_weights(flow, flow.equation().order.space + 1)) {}

  Coupling make_coupling(slab::Slabs& slabs) const override {
    return {equation(), slabs, weights_->dual_order()};
  }

  Result assess(slab::Slabs& slabs, const Coupling& coupling) const override {
    slab::DualData data = direct_.dual_data();
    data.is_final = false;
    data.add_derivative = [&](const slab::Step& step, BlockField& covector) {
      const auto add = [&](BlockField& of_fields) {
        add_to(of_fields, 1, coupling.on(*step.slab));
        direct_.add_derivative_by_fields(step, of_fields);
      };
      equation().add_through_fields(step, add, covector);
      direct_.add_derivative_of_fluxes(step, covector);
    };
    const StepChecks checks{problem_,    flow_,     direct_, data,
                            &transport_, scrutiny_, watch_,  &coupling};
    const StepHook hook = [&](const slab::DualStep& step, slab::Indicators& indicators,
                              Trust& of_step) {
      checks.add_to(step, indicators, of_step);
      return nullptr;
    };
    Trust trust = weigh_slabs(flow_, *weights_, data, hook, scrutiny_, slabs);
    // No marking would refine it, so it must not withhold the bound.
    if (is_exact(slabs, trust.noise)) trust.unresolved = 0;
    const slab::Indicators sums = totals(slabs);
    return {sums.sum(), sums.size(), trust};
  }

 private:
  const flow::Flow& equation() const { return dynamic_cast<const flow::Flow&>(flow_.equation()); }

  const problem::Problem& problem_;
  const slab::Sweeper& flow_;
  const transport::Transport& transport_;
  Scrutiny scrutiny_;
  const goal::Sum& direct_;
  const DualWatcher& watch_;
  std::unique_ptr<Weights> weights_;
};

}  // namespace

std::unique_ptr<FlowIndicator> make_dual_indicator(const problem::Problem& problem,
                                                   const slab::Sweeper& flow,
                                                   const transport::Transport& transport,
                                                   Scrutiny scrutiny, const goal::Sum& direct,
                                                   const DualWatcher& watch) {
  return std::make_unique<DualIndicator>(problem, flow, transport, scrutiny, direct, watch);
}

}  // namespace slabflow::estimate
