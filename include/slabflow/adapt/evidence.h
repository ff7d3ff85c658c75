#pragma once

#include <vector>

#include "slabflow/adapt/coupled_problem.h"

namespace slabflow::adapt {

/// What refining each of this rank's cells, or the time step, stands to remove: the size of its
/// indicator, and its doubts.
std::vector<double> errors_of_cells(const slab::Slab& slab);
double error_in_time(const slab::Slab& slab);

/// Kelly's indicators are not.
bool is_in_goal_units(const problem::Problem& problem, Part part);

/// The sum of the sizes of the shares in space and in time, of flow and transport.
double sum_of_shares(const problem::Problem& problem, const estimate::Estimate& estimate);

/// Sums up the slabs' indicators and doubts, as far as they are in the goal's units. Collective.
Evidence gather_evidence(const CoupledProblem& coupled, const estimate::Estimate& estimate,
                         double goal);

}  // namespace slabflow::adapt
