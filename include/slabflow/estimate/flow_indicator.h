#pragma once

#include <memory>

#include "slabflow/estimate/coupling.h"
#include "slabflow/estimate/weights.h"

namespace slabflow::estimate {

/// A way to judge the flow in a run whose goal reads the concentration.
class FlowIndicator {
 public:
  struct Result {
    /// In the goal's units.
    double eta = 0;
    /// What decides on refining the flow.
    double indicator = 0;
    Trust trust{};
  };

  virtual ~FlowIndicator() = default;

  /// An empty coupling in the space in which it needs the goal's sensitivity to the velocity.
  virtual Coupling make_coupling(slab::Slabs& slabs) const = 0;
  /// Sets the slabs' indicators. Collective.
  virtual Result assess(slab::Slabs& slabs, const Coupling& coupling) const = 0;
};

/// `direct` is the part of the target that reads the flow itself. It refers to all arguments.
std::unique_ptr<FlowIndicator> make_dual_indicator(const problem::Problem& problem,
                                                   const slab::Sweeper& flow,
                                                   const transport::Transport& transport,
                                                   Scrutiny scrutiny, const goal::Sum& direct,
                                                   const DualWatcher& watch);
/// For `kelly` and `exact error`.
std::unique_ptr<FlowIndicator> make_kelly_indicator(const problem::Problem& problem,
                                                    const flow::Flow& flow);

}  // namespace slabflow::estimate
