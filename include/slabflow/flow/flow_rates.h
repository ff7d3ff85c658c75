#pragma once

#include "slabflow/slab/equation.h"

namespace slabflow::flow {

/// Makes the `flow rate` boundaries of a flow fixed walls with a profile, which carries exactly the
/// given volume a time on every mesh. The other boundaries must have their walls already.
void add_flow_rates(const problem::Problem& problem, slab::Equation& flow);

}  // namespace slabflow::flow
