#pragma once

#include <optional>

#include "slabflow/estimate/flow_indicator.h"
#include "slabflow/estimate/weights.h"

namespace slabflow::estimate {

/// The sweepers of a case's equations. That of one which is not solved for is null.
struct Sweepers : goal::Equations {
  const slab::Sweeper* flow_sweeper;
  const slab::Sweeper* transport_sweeper;
};

struct Estimate {
  double space = 0;
  double time = 0;
  /// The flow's effect on a run with transport.
  std::optional<double> flow;
  std::optional<double> flow_indicator;
  Trust trust{};
};

/// Solves the target's duals and sets the indicators of both problems, by the methods that the case
/// chooses. Collective.
Estimate estimate_by_duals(const Sweepers& solved, const goal::Target& target, Scrutiny scrutiny,
                           const DualWatcher& watch = nullptr);

}  // namespace slabflow::estimate
