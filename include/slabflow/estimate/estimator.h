#pragma once

#include <optional>

#include "slabflow/estimate/crossings.h"
#include "slabflow/estimate/flow_indicator.h"
#include "slabflow/estimate/weights.h"

namespace slabflow::estimate {

struct Estimate {
  double space = 0;
  double time = 0;
  /// The flow's effect on a run with transport.
  std::optional<double> flow;
  std::optional<double> flow_indicator;
  Trust trust{};
};

/// Solves the duals and sets the indicators of both problems, by the methods that the case chooses.
class Estimator {
 public:
  /// The sweeper of a problem that is not solved is null, and so is `transport` without one.
  Estimator(const problem::Problem& problem, const goal::Goal& goal,
            const slab::Sweeper* flow_sweeper, const slab::Sweeper* transport_sweeper,
            const transport::Transport* transport);

  /// Collective.
  Estimate estimate(slab::Slabs& flow_slabs, slab::Slabs& transport_slabs) const;

 private:
  Trust weigh_subject(slab::Slabs& slabs, Coupling* coupling) const;

  const goal::Goal& goal_;
  const problem::Problem& problem_;
  bool concerns_flow_;
  Scrutiny scrutiny_;
  /// Of the equation that the goal reads.
  const slab::Sweeper& subject_;
  const transport::Transport* transport_;
  std::unique_ptr<Weights> weights_;
  std::optional<Crossings> crossings_;
  std::unique_ptr<FlowIndicator> flow_indicator_;
};

}  // namespace slabflow::estimate
