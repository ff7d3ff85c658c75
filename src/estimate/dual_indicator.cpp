#include "slabflow/estimate/data_doubts.h"
#include "slabflow/estimate/flow_indicator.h"
#include "slabflow/estimate/weights.h"

namespace slabflow::estimate {
namespace {

/// The flow's residual, weighted with a dual Stokes solution that the coupling drives.
class DualIndicator : public FlowIndicator {
 public:
  DualIndicator(const slab::Sweeper& flow, const transport::Transport& transport, Scrutiny scrutiny)
      : flow_(flow),
        transport_(transport),
        scrutiny_(scrutiny),
        weights_(make_enriched_weights(flow, flow.equation().order.space + 1)) {}

  Coupling make_coupling(slab::Slabs& slabs) const override {
    return {slabs, weights_->dual_order()};
  }

  Result assess(slab::Slabs& slabs, const Coupling& coupling) const override {
    slab::DualData data;
    data.add_derivative = [&](const slab::Step& step, BlockField& covector) {
      add_to(covector, 1, coupling.on(*step.slab));
    };
    const StepHook hook = [&](const slab::DualStep& step, slab::Indicators& indicators) {
      if (scrutiny_ == Scrutiny::full)
        add_data_doubts(step, data, nullptr, &transport_, indicators.doubts);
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
  std::unique_ptr<Weights> weights_;
};

}  // namespace

std::unique_ptr<FlowIndicator> make_dual_indicator(const slab::Sweeper& flow,
                                                   const transport::Transport& transport,
                                                   Scrutiny scrutiny) {
  return std::make_unique<DualIndicator>(flow, transport, scrutiny);
}

}  // namespace slabflow::estimate
