#pragma once

#include <optional>
#include <string>

#include "slabflow/adapt/coupled_problem.h"

namespace slabflow::adapt {

/// Long steps damp an instability of the flow, in the estimate too, so that a wake would seem not
/// to shed. This finds such slabs of a solved flow, splits them and solves again. If the strategy
/// or the limit on unknowns forbids that, it returns what to tell the user. Collective.
std::optional<std::string> resolve_hidden_growth(CoupledProblem& coupled);

}  // namespace slabflow::adapt
