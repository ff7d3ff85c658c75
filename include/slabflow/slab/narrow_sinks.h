#pragma once

#include "slabflow/slab/equation.h"

namespace slabflow::slab {

/// A steady solution may owe its level to a reaction or a wall that lies between the rule's points,
/// and the system would then be singular. So the samples of such a coefficient are raised or scaled
/// down until they have its integral over each cell or face. A projection would not keep its sign.
Values with_narrow_sink(const Equation& equation, const Datum& coefficient, const Region& region,
                        const Values& sampled);

}  // namespace slabflow::slab
