#pragma once

#include "slabflow/slab/weak_form.h"

/// What Newton's method may start from on a step, in the solution's space. Both are collective.
namespace slabflow::slab {

/// The value that the step starts from, held over it.
BlockField guess_from_start(const Equation& equation, const Step& step);

/// The solution of the loop before, moved to start from that value. Empty if there is none.
BlockField guess_from_earlier_loop(const Equation& equation, const Step& step);

}  // namespace slabflow::slab
