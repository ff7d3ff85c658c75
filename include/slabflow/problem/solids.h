#pragma once

#include "slabflow/problem/problem.h"

// What follows from Flow/Solid for formulas and cells.
namespace slabflow::problem {

bool is_solid(const Flow& flow, const formula::Zone& zone);

/// The same formula in the fluid, and zero in the solids.
formula::Formula in_fluid(const Flow& flow, formula::Formula formula);
Data in_fluid(const Flow& flow, Data data);

}  // namespace slabflow::problem
