#pragma once

#include "slabflow/problem/case/draft.h"

// Reading one goal, once the equations and the goals before it are known. All throw InputError.
namespace slabflow::problem::case_file {

/// Appends the goal of this section to the draft.
void read_goal(const Section& top, const Section& section, Draft& draft);

// These read one key into the last goal.
void read_quantity(const Section& section, Draft& draft);
void read_formula(const Section& top, const Section& section, Problem& problem);
void read_sensitivities(const Section& section, Problem& problem);

}  // namespace slabflow::problem::case_file
