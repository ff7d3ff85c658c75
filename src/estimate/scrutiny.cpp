#include "slabflow/estimate/scrutiny.h"

#include <algorithm>
#include <cmath>

#include "slabflow/estimate/crossings.h"
#include "slabflow/estimate/cut_cells.h"
#include "slabflow/estimate/data_doubts.h"
#include "slabflow/estimate/drag_doubts.h"
#include "slabflow/estimate/noise.h"
#include "slabflow/estimate/outflow_layers.h"
#include "slabflow/flow/darcy.h"

namespace slabflow::estimate {
namespace {

/// Adds what the goal reads of the remainder of Darcy's velocity. `carried` may be null.
Gradients weigh_derived_velocity(const slab::DualStep& step, const goal::Sum& goal,
                                 const BlockField* carried, slab::Indicators& indicators) {
  const auto* darcy = dynamic_cast<const flow::Darcy*>(&step.of.equation);
  // Without a remainder, no datum that meets these gradients is in doubt.
  if (darcy == nullptr || !darcy->has_remainder()) return {step};
  const slab::Step& cell = step.of.step;
  BlockField covector = darcy->zero_fields(step.dual);
  goal.add_derivative_by_fields(cell, covector);
  if (carried != nullptr) add_to(covector, 1, *carried);
  covector.pop_back();
  const flow::Flow::Remainder remainder = darcy->remainder(cell);
  algebra::add_to(indicators.cells, 1, cell_products(covector, remainder.in_space));
  if (!remainder.in_time.empty()) indicators.time += product(covector, remainder.in_time);
  return {step, &darcy->force, darcy->weight_of_velocity(cell, covector)};
}

/// Both are what one more degree does not see of a conductivity that jumps.
void add_jumps_of_conductivity(const Gradients& gradients, slab::Indicators& indicators,
                               Trust& trust) {
  const slab::StepEquation& of = gradients.step.of;
  const std::optional<goal::Conduction> conduction = goal::conduction_of(of.equation);
  if (!conduction || (conduction->materials.empty() && !conduction->follows_flow)) return;
  slab::Indicators added = slab::no_indicators(*of.step.mesh());
  added.cells = indicators.cells;
  raise_doubts_at_crossings(*conduction, of.step, added);
  added.cells.assign(added.cells.size(), 0);
  add_cut_cell_term(gradients, added);
  algebra::add_to(indicators.cells, 1, added.cells);
  algebra::add_to(indicators.doubts.cells, 1, added.doubts.cells);
  // The bound takes an indicator twice.
  for (double& term : added.cells) term = 2 * std::abs(term);
  trust.special_doubts += total(added.cells) + total_of(added.doubts);
}

}  // namespace

void StepChecks::add_to(const slab::DualStep& step, slab::Indicators& indicators,
                        Trust& trust) const {
  const BlockField* carried = coupling != nullptr ? &coupling->on(*step.of.step.slab) : nullptr;
  if (watch) watch(sweeper, step, data, carried);
  goal.add_own_error(step.of.step, indicators);
  const Gradients gradients = weigh_derived_velocity(step, goal, carried, indicators);
  add_jumps_of_conductivity(gradients, indicators, trust);
  if (scrutiny == Scrutiny::none) return;
  slab::Doubts doubts{std::vector<double>(indicators.cells.size())};
  const std::vector<Input> inputs = inputs_of(gradients, goal, transport);
  add_data_doubts(inputs, step, data, goal, transport, doubts);
  if (transport == &step.of.equation) add_outflow_doubts(problem, *transport, goal, step, doubts);
  if (const auto* stokes = dynamic_cast<const flow::Stokes*>(&step.of.equation))
    add_drag_doubts(*stokes, step, doubts);
  algebra::add_to(indicators.doubts.cells, 1, doubts.cells);
  indicators.doubts.time += doubts.time;
  trust.special_doubts += total_of(doubts);
  trust.noise += noise_of_break_times(problem.adaptivity.break_times, step, inputs);
}

}  // namespace slabflow::estimate
