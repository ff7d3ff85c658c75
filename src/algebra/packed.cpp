#include "slabflow/algebra/packed.h"

#include <algorithm>

#include "slabflow/support/assertion.h"

namespace slabflow::algebra {

std::vector<Lanes> pack(const Vector& x, int layers, int first) {
  SLABFLOW_ASSERT(0 <= first && first < layers && x.size() % layers == 0);
  const int used = std::min(Lanes::count, layers - first);
  std::vector<Lanes> packed(x.size() / layers, Lanes(0));
  for (std::size_t i = 0; i < packed.size(); ++i)
    for (int lane = 0; lane < used; ++lane) packed[i][lane] = x[i * layers + first + lane];
  return packed;
}

void unpack(const std::vector<Lanes>& packed, int layers, int first, Vector& x) {
  SLABFLOW_ASSERT(0 <= first && first < layers && x.size() == packed.size() * layers);
  const int used = std::min(Lanes::count, layers - first);
  for (std::size_t i = 0; i < packed.size(); ++i)
    for (int lane = 0; lane < used; ++lane) x[i * layers + first + lane] = packed[i][lane];
}

}  // namespace slabflow::algebra
