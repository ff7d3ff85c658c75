#pragma once

#include "slabflow/field/field.h"
#include "slabflow/mesh/region.h"

namespace slabflow::flow {

/// The mean over its time cell, with one time node.
Field mean_in_time(const Field& field);

/// |grad v|^2 at the end of the time cell. The velocity is the first components.
Values squared_shear(const BlockField& flow, const Region& region);

}  // namespace slabflow::flow
