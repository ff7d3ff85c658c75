#include "slabflow/estimate/weights.h"

#include <algorithm>

#include "slabflow/estimate/noise.h"
#include "slabflow/estimate/resolution.h"
#include "slabflow/support/assertion.h"

namespace slabflow::estimate {

void Trust::add(const Trust& other) {
  unresolved = std::max(unresolved, other.unresolved);
  noise += other.noise;
  common_doubts += other.common_doubts;
  special_doubts += other.special_doubts;
}

double total_of(const slab::Doubts& doubts) { return total(doubts.cells) + doubts.time; }

Trust weigh_slabs(const slab::Sweeper& sweeper, const Weights& weights, const slab::DualData& data,
                  const StepHook& hook, Scrutiny scrutiny, slab::Slabs& slabs) {
  const slab::Equation& equation = sweeper.equation();
  for (slab::Slab& slab : slabs) {
    slab.indicators = slab::no_indicators(*slab.mesh);
    slab.dual.resize(slab.time_cells);
  }
  const bool is_scrutinised = scrutiny == Scrutiny::full;
  Resolution resolution;
  Trust trust;
  sweeper.solve_dual(slabs, weights.dual_order(), data, [&](const slab::DualStep& dual_step) {
    const slab::Step& step = dual_step.of.step;
    slab::Indicators indicators = weights.weigh(dual_step, data);
    SLABFLOW_ASSERT(indicators.cells.size() == step.mesh()->cells.size());
    indicators.doubts.cells.resize(indicators.cells.size());
    Trust of_step;
    if (is_scrutinised) of_step.noise = noise_of_solve(sweeper, dual_step, data);
    const std::function<void()> more = hook ? hook(dual_step, indicators, of_step) : nullptr;
    indicators.space = total(indicators.cells);
    // All that would be left is the solve's residual, which counts as noise.
    if (equation.is_steady) indicators.time = 0;
    if (!equation.is_flow)
      step.slab->dual[step.index] = equation.with_order(dual_step.dual, equation.order);
    Resolution::Products products =
        is_scrutinised ? Resolution::of(dual_step, indicators) : Resolution::Products();
    return [&, &slab = *step.slab, indicators = std::move(indicators),
            products = std::move(products), of_step, more] {
      slab::Indicators& sum = slab.indicators;
      algebra::add_to(sum.cells, 1, indicators.cells);
      sum.space += indicators.space;
      sum.time += indicators.time;
      algebra::add_to(sum.doubts.cells, 1, indicators.doubts.cells);
      sum.doubts.time += indicators.doubts.time;
      resolution.add(slab, products);
      trust.add(of_step);
      if (more) more();
    };
  });
  if (is_scrutinised)
    std::tie(trust.unresolved, trust.common_doubts) = resolution.raise_doubts(slabs);
  return trust;
}

}  // namespace slabflow::estimate
