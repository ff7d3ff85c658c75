#include "slabflow/estimate/scrutiny.h"

#include "slabflow/estimate/data_doubts.h"
#include "slabflow/estimate/noise.h"
#include "slabflow/estimate/outflow_layers.h"

namespace slabflow::estimate {

void StepChecks::add_to(const slab::DualStep& step, slab::Indicators& indicators,
                        Trust& trust) const {
  if (watch) watch(sweeper, step, data);
  goal.add_own_error(step.of.step, indicators);
  if (scrutiny == Scrutiny::none) return;
  slab::Doubts doubts{std::vector<double>(indicators.cells.size())};
  add_data_doubts(step, data, goal, transport, doubts);
  if (transport == &step.of.equation) add_outflow_doubts(problem, *transport, goal, step, doubts);
  algebra::add_to(indicators.doubts.cells, 1, doubts.cells);
  indicators.doubts.time += doubts.time;
  trust.special_doubts += total_of(doubts);
  trust.noise += noise_of_break_times(problem.adaptivity.break_times, step, goal, transport);
}

}  // namespace slabflow::estimate
