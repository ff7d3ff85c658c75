#pragma once

#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/problem/problem.h"

namespace slabflow::adapt {

/// What one loop says alone: its doubts, and a multiple of the sizes of its shares. At a jump, one
/// more degree sees only 2 / (degree + 2) of the error.
double estimated_bound(const problem::Problem& problem, const GoalRow& row);

/// For each goal in the last of the rows: that bound, widened by what the loops before show the
/// estimate to miss. There is none while the solution is too coarse to say. The error goals know
/// their error.
void set_error_bounds(const problem::Problem& problem, std::vector<LoopRow>& rows);

}  // namespace slabflow::adapt
