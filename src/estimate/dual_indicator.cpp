#include "slabflow/estimate/flow_indicator.h"
#include "slabflow/estimate/weights.h"

namespace slabflow::estimate {
namespace {

/// The flow's residual, weighted with a dual Stokes solution that the coupling drives.
class DualIndicator : public FlowIndicator {
 public:
  explicit DualIndicator(const slab::Sweeper& flow)
      : flow_(flow), weights_(make_enriched_weights(flow, flow.equation().order.space + 1)) {}

  Coupling make_coupling(slab::Slabs& slabs) const override {
    return {slabs, weights_->dual_order()};
  }

  Result assess(slab::Slabs& slabs, const Coupling& coupling) const override {
    slab::DualData data;
    data.add_derivative = [&](const slab::Step& step, slab::Function& covector) {
      add_to(covector, 1, coupling.on(*step.slab));
    };
    weigh_slabs(flow_, *weights_, data, nullptr, slabs);
    const slab::Indicators sums = totals(slabs);
    return {sums.sum(), sums.size()};
  }

 private:
  const slab::Sweeper& flow_;
  std::unique_ptr<Weights> weights_;
};

}  // namespace

std::unique_ptr<FlowIndicator> make_dual_indicator(const slab::Sweeper& flow) {
  return std::make_unique<DualIndicator>(flow);
}

}  // namespace slabflow::estimate
