#include "slabflow/adapt/slab_state.h"

#include "slabflow/adapt/evidence.h"
#include "slabflow/adapt/refinement.h"
#include "slabflow/field/transfer.h"
#include "slabflow/support/interrupt.h"

namespace slabflow::adapt {

std::vector<SlabState> slab_states(const CoupledProblem& coupled) {
  std::vector<SlabState> states;
  for (const Subproblem* part : {&coupled.flow, &coupled.transport})
    for (const slab::Slab& slab : part->slabs) {
      slab::Indicators marked_by = slab.indicators;
      if (coupled.problem.adaptivity.strategy == problem::Adaptivity::Strategy::automatic)
        marked_by = {errors_of_cells(slab), 0, error_in_time(slab)};
      marked_by.cells.resize(slab.mesh->size());
      SlabState state{part->part, slab.start, slab.end, marked_by.time, {}};
      state.cells.reserve(slab.mesh->size());
      for (const CellKey& key : slab.mesh->cells) {
        const std::uint64_t path = key.level > 0 ? key.path >> (64 - key.dim * key.level) : 0;
        state.cells.push_back({slab.mesh->forest->coarse_cell(key.tree), key.level, path,
                               marked_by.cells[state.cells.size()]});
      }
      states.push_back(std::move(state));
    }
  return states;
}

void restore_slabs(CoupledProblem& coupled, const std::vector<SlabState>& states) {
  const auto dim = static_cast<std::uint16_t>(coupled.problem.dim);
  for (const SlabState& state : states) {
    interrupt::check();
    Subproblem& part = state.part == Part::flow ? coupled.flow : coupled.transport;
    const Forest& forest = coupled.forest_of(state.part);
    std::vector<CellKey> keys;
    std::vector<double> indicators;
    for (const CellState& cell : state.cells) {
      if (!part.sweeper || cell.coarse_cell >= forest.coarse().cells.size() ||
          static_cast<int>(cell.level) > CellKey::deepest_level(dim))
        throw RunError("the checkpoint does not fit the mesh; run again without --resume");
      keys.push_back({forest.tree(cell.coarse_cell), dim, static_cast<std::uint16_t>(cell.level),
                      cell.level > 0 ? cell.path << (64 - dim * cell.level) : 0});
      indicators.push_back(cell.indicator);
    }
    slab::Slab& slab = part.slabs.emplace_back(state.start, state.end, forest.mesh(keys),
                                               part.settings.time_cells_per_slab);
    count_unknowns(part.sweeper->equation(), slab);
    slab.indicators.cells = send_to_owners(keys, indicators, *slab.mesh);
    slab.indicators.space = total(slab.indicators.cells);
    slab.indicators.time = state.time_indicator;
  }
}

}  // namespace slabflow::adapt
