#pragma once

#include "slabflow/estimate/coupling.h"
#include "slabflow/estimate/weights.h"

namespace slabflow::estimate {

/// What the duals of both equations add to a step beside its weighted residual.
struct StepChecks {
  const problem::Problem& problem;
  const slab::Sweeper& sweeper;
  /// The part of the target that reads this equation, and the data of the whole dual.
  const goal::Sum& goal;
  const slab::DualData& data;
  /// As for inputs_of().
  const transport::Transport* transport;
  Scrutiny scrutiny;
  const DualWatcher& watch;
  /// Of a flow whose dual it drives, and else null.
  const Coupling* coupling = nullptr;

  /// The errors of the goal itself and of a derived velocity, the doubts of the data, the noise of
  /// break times, and the jumps of a conductivity. Collective.
  void add_to(const slab::DualStep& step, slab::Indicators& indicators, Trust& trust) const;
};

}  // namespace slabflow::estimate
