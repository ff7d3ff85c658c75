#pragma once

#include "slabflow/slab/equation.h"

namespace slabflow::goal {

/// The weighted sum over the times of the squared L2 error of a step's first fields. Collective.
double squared_error(const Datum& exact, const BlockField& fields, const Times& times,
                     const slab::Accuracy& accuracy);

/// The L2 error over space and time; `at_midpoints` reads each time cell at its middle only.
double space_time_error(const slab::Equation& equation, const Datum& exact, slab::Slabs& slabs,
                        bool at_midpoints = false);

}  // namespace slabflow::goal
