#include "slabflow/algebra/packed.h"

#include <algorithm>

#include "slabflow/support/assertion.h"

namespace slabflow::algebra {

std::vector<VectorizedDouble> pack(const Vector& x, int n_time_nodes, int first) {
  SLABFLOW_ASSERT(0 <= first && first < n_time_nodes && x.size() % n_time_nodes == 0);
  const int used = std::min(VectorizedDouble::count, n_time_nodes - first);
  std::vector<VectorizedDouble> packed(x.size() / n_time_nodes, VectorizedDouble(0));
  for (std::size_t i = 0; i < packed.size(); ++i)
    for (int lane = 0; lane < used; ++lane) packed[i][lane] = x[i * n_time_nodes + first + lane];
  return packed;
}

void unpack(const std::vector<VectorizedDouble>& packed, int n_time_nodes, int first, Vector& x) {
  SLABFLOW_ASSERT(0 <= first && first < n_time_nodes && x.size() == packed.size() * n_time_nodes);
  const int used = std::min(VectorizedDouble::count, n_time_nodes - first);
  for (std::size_t i = 0; i < packed.size(); ++i)
    for (int lane = 0; lane < used; ++lane) x[i * n_time_nodes + first + lane] = packed[i][lane];
}

}  // namespace slabflow::algebra
