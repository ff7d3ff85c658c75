#pragma once

#include "slabflow/problem/case/draft.h"

namespace slabflow::problem::case_file {

/// Reads Goal/Quantity for a goal that takes it, once the equations are known. Throws InputError.
void read_quantity(const Section& goal, Draft& draft);

}  // namespace slabflow::problem::case_file
