#include "slabflow/adapt/cancellation.h"

#include <algorithm>
#include <cmath>

#include "slabflow/support/ranks.h"

namespace slabflow::adapt {

void discount_cancelling_cells(slab::Slabs& slabs) {
  // The sums are a matter of chance, so they count twice, and never for nothing.
  constexpr double margin = 2;
  constexpr double least_factor = 0.05;
  double sums = 0;
  double sizes = 0;
  for (const slab::Slab& slab : slabs) {
    sums += std::abs(slab.indicators.space);
    for (const double indicator : slab.indicators.cells) sizes += std::abs(indicator);
  }
  sizes = ranks::sum(sizes);
  if (!(sizes > 0)) return;
  const double factor = std::clamp(margin * sums / sizes, least_factor, 1.);
  for (slab::Slab& slab : slabs)
    for (double& indicator : slab.indicators.cells) indicator *= factor;
}

}  // namespace slabflow::adapt
