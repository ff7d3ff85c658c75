#include <algorithm>

#include "slabflow/problem/case/checks.h"
#include "slabflow/problem/mesh/fluid.h"
#include "slabflow/problem/solids.h"

namespace slabflow::problem::case_file {

void find_fluid(Draft& draft) {
  Problem& problem = draft.result.problem;
  Flow& flow = problem.flow;
  const std::vector<CoarseCell>& cells = problem.mesh.cells;
  const auto is_fluid = [&](const CoarseCell& cell) {
    return !is_solid(flow, problem.mesh.zones[cell.zone]);
  };
  if (std::all_of(cells.begin(), cells.end(), is_fluid)) return;
  if (std::none_of(cells.begin(), cells.end(), is_fluid)) {
    throw InputError(draft.solids_origin,
                     "Flow/Solid leaves no cell to the fluid. Check its regions; for conduction "
                     "alone, remove it and set Model = prescribed.");
  }
  if (!problem.solves_flow()) return;
  flow.fluid_mesh = std::make_shared<const CoarseMesh>(
      mesh::cut_out_fluid(problem.mesh, flow.solids, draft.solids_origin));
  for (const std::string& warning : flow.fluid_mesh->warnings)
    draft.result.warnings.push_back(warning);
}

}  // namespace slabflow::problem::case_file
