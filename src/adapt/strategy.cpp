#include "slabflow/adapt/strategy.h"

namespace slabflow::adapt {
namespace {

std::vector<SlabPlan> halve_everything(const slab::Slabs& slabs) {
  std::vector<SlabPlan> plans;
  for (const slab::Slab& slab : slabs) {
    SlabPlan& plan = plans.emplace_back();
    plan.cuts = equal_cuts(slab, 2);
    plan.requested_cells.emplace();
    for (const CellKey& cell : slab.mesh->cells) request_refined(cell, 1, *plan.requested_cells);
  }
  return plans;
}

}  // namespace

Plan mark_uniformly(const CoupledProblem& coupled, const std::vector<LoopRow>& /*rows*/) {
  return {halve_everything(coupled.flow.slabs), halve_everything(coupled.transport.slabs)};
}

Strategy strategy_of(const problem::Adaptivity& settings) {
  switch (settings.strategy) {
    case problem::Adaptivity::Strategy::fixed_fractions:
      return mark_fixed_fractions;
    case problem::Adaptivity::Strategy::uniform:
      return mark_uniformly;
    case problem::Adaptivity::Strategy::automatic:
      break;
  }
  return mark_automatically;
}

}  // namespace slabflow::adapt
