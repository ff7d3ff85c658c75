#pragma once

#include <optional>
#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/problem/problem.h"

namespace slabflow::adapt {

/// Gives the lone goal's figures to those rows of a checkpoint that have only the columns.
void complete_stored_rows(const problem::Problem& problem, std::vector<LoopRow>& rows);

/// The error bound that is asked of a goal with that value; zero if it has no tolerance.
double tolerance(const problem::Goal& goal, double value);
/// Whether the goal has a tolerance that its row does not meet.
bool misses_tolerance(const problem::Goal& goal, const GoalRow& row);

/// Whether the run ends after these rows, by its tolerances, a stall or its number of loops.
std::optional<Ending> ending_after(const problem::Problem& problem,
                                   const std::vector<LoopRow>& rows);

}  // namespace slabflow::adapt
