#include "slabflow/adapt/loop_result.h"

#include <algorithm>

#include "slabflow/support/phases.h"
#include "slabflow/transport/history.h"
#include "slabflow/transport/mass_budget.h"

namespace slabflow::adapt {
namespace {

void add_slabs(const Subproblem& part, bool has_estimate, LoopResult& result) {
  for (const slab::Slab& slab : part.slabs) {
    double& most = result.iterations[part.sweeper->equation().name];
    most = std::max<double>(most, slab.iterations);
    if (part.sweeper->equation().is_steady) continue;
    result.slabs.push_back(
        {part.part, slab.start, slab.end, slab.mesh->global_cells, slab.unknowns, {}, {}});
    if (!has_estimate) continue;
    result.slabs.back().eta_space = slab.indicators.space;
    result.slabs.back().eta_time = slab.indicators.time;
  }
}

void add_history(CoupledProblem& coupled, LoopResult& result) {
  const Phase phase("history");
  const transport::Transport& equation = *coupled.transport_equation();
  result.history = history(equation, coupled.transport.slabs, coupled.problem.output.probes);
  result.mass_defect =
      mass_defect(*coupled.problem.transport, equation, coupled.transport.slabs, result.history);
  for (const HistoryRow& moment : result.history) {
    result.minimum = std::min(result.minimum.value_or(moment.minimum), moment.minimum);
    result.maximum = std::max(result.maximum.value_or(moment.maximum), moment.maximum);
  }
}

}  // namespace

LoopResult loop_result(CoupledProblem& coupled, const LoopRow& row) {
  LoopResult result;
  result.row = row;
  add_slabs(coupled.flow, coupled.has_estimate(), result);
  add_slabs(coupled.transport, coupled.has_estimate(), result);
  if (coupled.transport_equation() != nullptr) add_history(coupled, result);
  result.phase_seconds = Phase::totals();
  return result;
}

}  // namespace slabflow::adapt
