#include "slabflow/estimate/data_doubts.h"
#include "slabflow/estimate/flow_indicator.h"
#include "slabflow/estimate/weights.h"

namespace slabflow::estimate {
namespace {

/// The flow's residual, weighted with a dual Stokes solution that the coupling drives.
class DualIndicator : public FlowIndicator {
 public:
  DualIndicator(const slab::Sweeper& flow, const transport::Transport& transport, Scrutiny scrutiny,
                const goal::Goal* direct)
      : flow_(flow),
        transport_(transport),
        scrutiny_(scrutiny),
        direct_(direct),
        weights_(make_enriched_weights(flow, flow.equation().order.space + 1)) {}

  Coupling make_coupling(slab::Slabs& slabs) const override {
    return {slabs, weights_->dual_order()};
  }

  Result assess(slab::Slabs& slabs, const Coupling& coupling) const override {
    slab::DualData data;
    data.add_derivative = [&](const slab::Step& step, BlockField& covector) {
      add_to(covector, 1, coupling.on(*step.slab));
      if (direct_ != nullptr) direct_->add_derivative(step, covector);
    };
    const StepHook hook = [&](const slab::DualStep& step, slab::Indicators& indicators) {
      if (direct_ != nullptr) direct_->add_own_error(step.of.step, indicators);
      if (scrutiny_ == Scrutiny::full)
        add_data_doubts(step, data, direct_, &transport_, indicators.doubts);
      return nullptr;
    };
    const Trust trust = weigh_slabs(flow_, *weights_, data, hook, scrutiny_, slabs);
    const slab::Indicators sums = totals(slabs);
    return {sums.sum(), sums.size(), trust};
  }

 private:
  const slab::Sweeper& flow_;
  const transport::Transport& transport_;
  Scrutiny scrutiny_;
  const goal::Goal* direct_;
  std::unique_ptr<Weights> weights_;
};

}  // namespace

std::unique_ptr<FlowIndicator> make_dual_indicator(const slab::Sweeper& flow,
                                                   const transport::Transport& transport,
                                                   Scrutiny scrutiny, const goal::Goal* direct) {
  return std::make_unique<DualIndicator>(flow, transport, scrutiny, direct);
}

}  // namespace slabflow::estimate
