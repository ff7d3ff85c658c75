#pragma once

#include <optional>
#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/problem/problem.h"

namespace slabflow::adapt {

/// A multiple of |eta_space| + |eta_time| + |eta_flow|: at a singularity, one more degree sees only
/// 2 / (degree + 2) of the error.
double estimated_bound(const problem::Problem& problem, const LoopRow& row);

/// For the last of the rows: that bound, or the change of the corrected goal if it is larger.
/// The error goals know their error.
std::optional<double> error_bound(const problem::Problem& problem,
                                  const std::vector<LoopRow>& rows);

/// The error bound at which the run stops; zero if there is no tolerance.
double tolerance(const problem::Problem& problem, const LoopRow& row);

/// Whether the run ends after these rows, by its tolerance or its number of loops.
std::optional<Ending> ending_after(const problem::Problem& problem,
                                   const std::vector<LoopRow>& rows);

}  // namespace slabflow::adapt
