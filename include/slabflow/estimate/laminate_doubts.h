#pragma once

#include "slabflow/estimate/gradients.h"
#include "slabflow/flow/laminate.h"

namespace slabflow::estimate {

/// What each cell of a region owes to being solved as a laminate, as an integral over the step.
/// `axis` is the one that the mobility holds along, or -1 for all.
VectorizedDouble doubts_of_laminates(const flow::Darcy& darcy, int axis,
                                     const flow::LayerAxes& layers, const Gradients& gradients,
                                     const Region& region);

}  // namespace slabflow::estimate
