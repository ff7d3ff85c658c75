#pragma once

#include <vector>

#include "slabflow/algebra/sparse.h"
#include "slabflow/algebra/vectorized.h"

namespace slabflow::algebra {

/// Up to four time nodes of each unknown, from `first` on, so that one pass over a matrix serves
/// them all.
std::vector<VectorizedDouble> pack(const Vector& x, int n_time_nodes, int first);
void unpack(const std::vector<VectorizedDouble>& packed, int n_time_nodes, int first, Vector& x);

}  // namespace slabflow::algebra
