#pragma once

#include <string>

#include "slabflow/adapt/records.h"
#include "slabflow/problem/problem.h"

namespace slabflow::cli {

/// The tables of goals and of sensitivities that end a run, without a last newline. Empty where
/// the closing line says it all.
std::string goal_listing(const problem::Problem& problem, const adapt::LoopRow& row);

}  // namespace slabflow::cli
