#pragma once

#include <optional>

#include "slabflow/adapt/records.h"
#include "slabflow/problem/problem.h"

/// What a loop's figures mean under the case's present tolerances, which a resumed run may change.
namespace slabflow::output {

/// Empty if the goal has no tolerance.
std::optional<bool> is_met(const problem::Goal& goal, const adapt::GoalRow& row);

/// estimate / error, where that is a number.
std::optional<double> effectivity(const adapt::GoalRow& row);

/// The row with its columns describing the leading goal. If another goal led when the loop ran,
/// the shares of the estimate are not known, and are empty.
adapt::LoopRow for_leading_goal(const problem::Problem& problem, adapt::LoopRow row);

}  // namespace slabflow::output
