#include "slabflow/slab/slab.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "slabflow/support/assertion.h"
#include "slabflow/support/interrupt.h"
#include "slabflow/support/threads.h"

namespace slabflow::slab {

Indicators no_indicators(const Mesh& mesh) {
  const std::vector<double> zeros(mesh.size());
  return {zeros, 0, 0, {zeros}};
}

double Step::rounded_length() const {
  int exponent = 0;
  const double mantissa = std::frexp(length(), &exponent);
  return std::ldexp(std::round(std::ldexp(mantissa, 30)), exponent - 30);
}

std::vector<Step> steps_of(Slabs& slabs) {
  std::vector<Step> steps;
  for (Slab& slab : slabs) {
    SLABFLOW_ASSERT(slab.mesh != nullptr && slab.time_cells >= 1);
    slab.solution.resize(slab.time_cells);
    for (int index = 0; index < slab.time_cells; ++index) {
      const BlockField* before = steps.empty() ? nullptr : &steps.back().solution();
      steps.push_back({&slab, index, slab.time(index), slab.time(index + 1), before});
      steps.back().number = steps.size() - 1;
    }
  }
  if (!steps.empty()) steps.back().is_last = true;
  for (auto first = steps.begin(); first != steps.end();) {
    const auto last = std::find_if(first, steps.end(), [&](const Step& step) {
      return step.mesh() != first->mesh() || step.rounded_length() != first->rounded_length();
    });
    for (const auto count = static_cast<int>(last - first); first != last; ++first)
      first->alike = count;
  }
  return steps;
}

double sum_over_steps(Slabs& slabs, const std::function<double(const Step&)>& task) {
  const std::vector<Step> steps = steps_of(slabs);
  std::vector<double> values(steps.size());
  threads::for_each(steps.size(), [&](std::size_t n) {
    interrupt::check();
    values[n] = task(steps[n]);
  });
  return std::accumulate(values.begin(), values.end(), 0.);
}

Indicators totals(const Slabs& slabs) {
  Indicators sums;
  for (const Slab& slab : slabs) {
    sums.space += slab.indicators.space;
    sums.time += slab.indicators.time;
  }
  return sums;
}

const Slab& slab_at(const Slabs& slabs, double time) {
  SLABFLOW_ASSERT(!slabs.empty());
  return *std::find_if(slabs.begin(), std::prev(slabs.end()),
                       [&](const Slab& slab) { return time <= slab.end; });
}

}  // namespace slabflow::slab
