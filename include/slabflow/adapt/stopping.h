#pragma once

#include <optional>
#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/problem/problem.h"

namespace slabflow::adapt {

/// Gives the lone goal's figures to those rows of a checkpoint that have only the columns.
void complete_stored_rows(const problem::Problem& problem, std::vector<LoopRow>& rows);

/// What one loop says alone: its doubts, and a multiple of the sizes of its shares in space and
/// time, of flow and transport. At a jump, one more degree sees only 2 / (degree + 2) of the error.
double estimated_bound(const problem::Problem& problem, const LoopRow& row);

/// For the last of the rows: that bound, widened by what the loops before show the estimate to
/// miss. Empty while the solution is too coarse to say. The error goals know their error.
std::optional<double> error_bound(const problem::Problem& problem,
                                  const std::vector<LoopRow>& rows);

/// The error bound at which the run stops; zero if there is no tolerance.
double tolerance(const problem::Problem& problem, const LoopRow& row);

/// Whether the run ends after these rows, by its tolerance, a stall or its number of loops.
std::optional<Ending> ending_after(const problem::Problem& problem,
                                   const std::vector<LoopRow>& rows);

}  // namespace slabflow::adapt
