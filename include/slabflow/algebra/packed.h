#pragma once

#include <vector>

#include "slabflow/algebra/lanes.h"
#include "slabflow/algebra/sparse.h"

namespace slabflow::algebra {

/// Up to four time nodes of each unknown, from `first` on, so that one pass over a matrix serves
/// them all.
std::vector<Lanes> pack(const Vector& x, int layers, int first);
void unpack(const std::vector<Lanes>& packed, int layers, int first, Vector& x);

}  // namespace slabflow::algebra
