#pragma once

#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/estimate/estimator.h"
#include "slabflow/gauge/goal_set.h"

/// From the gauges to the figures of a loop.
namespace slabflow::adapt {

/// The values and the true errors of the evaluated goals. Collective.
std::vector<GoalRow> read_goals(const problem::Problem& problem, const gauge::GoalSet& goals);

/// Sets the estimates and the sizes of their shares, and returns the largest deviation.
const gauge::Deviation& read_deviations(const gauge::Gauge& readings, GoalRow& row);

/// Its shares as the columns of convergence.csv have them.
estimate::Estimate as_estimate(const problem::Problem& problem, const gauge::Deviation& deviation);

/// Sets the changes of the sensitivities.
void compare_sensitivities(const LoopRow& before, LoopRow& row);

}  // namespace slabflow::adapt
