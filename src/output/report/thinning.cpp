#include "slabflow/output/report/thinning.h"

#include <algorithm>

#include "slabflow/support/assertion.h"

namespace slabflow::output::report {

std::vector<std::size_t> spread(std::size_t size, std::size_t count) {
  std::vector<std::size_t> indices(std::min(count, size));
  for (std::size_t i = 0; i < indices.size(); ++i)
    indices[i] = indices.size() == 1 ? size - 1 : i * (size - 1) / (indices.size() - 1);
  return indices;
}

std::vector<std::size_t> outline(const std::vector<double>& values, std::size_t most) {
  SLABFLOW_ASSERT(most >= 2);
  if (values.size() <= most) return spread(values.size(), most);
  const std::vector<std::size_t> cuts = spread(values.size(), most / 2);
  std::vector<std::size_t> kept = {0, values.size() - 1};
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const auto [low, high] = std::minmax_element(&values[cuts[i - 1]], &values[cuts[i]]);
    kept.push_back(low - values.data());
    kept.push_back(high - values.data());
  }
  std::sort(kept.begin(), kept.end());
  kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
  return kept;
}

}  // namespace slabflow::output::report
