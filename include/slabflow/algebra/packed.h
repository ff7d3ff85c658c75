#pragma once

#include <vector>

#include "slabflow/algebra/sparse.h"
#include "slabflow/algebra/vectorized.h"

namespace slabflow::algebra {

/// Up to four time nodes of each unknown, from `first` on, so that one pass over a matrix serves
/// them all.
std::vector<VectorizedDouble> pack(const Vector& x, int n_time_nodes, int first);
void unpack(const std::vector<VectorizedDouble>& packed, int n_time_nodes, int first, Vector& x);

/// For a single time node, which needs no packing: the sum of values[e] * x[columns[e]] over
/// [first, last). Four sums hide the latency of the additions.
template <typename Value>
SLABFLOW_INLINE double gathered_dot(const Value* values, const int* columns, std::size_t first,
                                    std::size_t last, const double* x) {
  double a = 0, b = 0, c = 0, d = 0;
  for (; first + 3 < last; first += 4) {
    a += values[first] * x[columns[first]];
    b += values[first + 1] * x[columns[first + 1]];
    c += values[first + 2] * x[columns[first + 2]];
    d += values[first + 3] * x[columns[first + 3]];
  }
  for (; first < last; ++first) a += values[first] * x[columns[first]];
  return (a + b) + (c + d);
}

}  // namespace slabflow::algebra
