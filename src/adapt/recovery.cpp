#include "slabflow/adapt/recovery.h"

#include "slabflow/adapt/refinement.h"
#include "slabflow/slab/newton.h"

namespace slabflow::adapt {
namespace {

/// A step that is this part of the run has not failed for its length.
constexpr double shortest_step = 1e-7;
constexpr int most_splits = 2000;
/// Meshes beyond this have not failed for their coarseness, and each try costs minutes.
constexpr double most_cells_2d = 3000;
constexpr double most_cells_3d = 600;

bool may_split(const CoupledProblem& coupled, const slab::Slab& slab) {
  return coupled.flow_equation()->evolves(0) &&
         slab.end - slab.start > shortest_step * coupled.problem.end_time;
}

bool may_refine(const CoupledProblem& coupled, const slab::Slab& slab) {
  const int dim = coupled.problem.dim;
  return slab.mesh->global_cells <= (dim == 2 ? most_cells_2d : most_cells_3d) &&
         (1 << dim) * coupled.flow.unknowns() <= coupled.problem.adaptivity.maximum_unknowns;
}

std::string advice(const problem::Problem& problem) {
  return problem.has_steady_flow()
             ? "The flow may have no stable steady state at this Reynolds number: solve it "
               "in time, with Steady = false, or check Viscosity, Density and the units. If it has "
               "one, give more Flow/Initial refinements, or an Initial velocity close to it"
             : "The flow may be turbulent or blow up: check Viscosity, Density and the units, let "
               "the data start smoothly, and put open boundaries where fluid only leaves";
}

}  // namespace

void solve_flow_with_recovery(CoupledProblem& coupled) {
  for (int splits = 0;;) {
    try {
      return coupled.solve_flow();
    } catch (const slab::NewtonFailure& failure) {
      const slab::Slab& failed = *failure.slab;
      const bool splits_slab = may_split(coupled, failed) && ++splits <= most_splits;
      if (!splits_slab && !may_refine(coupled, failed))
        throw RunError(failure.what() + (". " + advice(coupled.problem)));
      Plan plan;
      for (const slab::Slab& slab : coupled.flow.slabs) {
        SlabPlan& of_slab = plan.flow.emplace_back();
        if (splits_slab) {
          if (&slab == &failed) of_slab.cuts = equal_cuts(slab, 2);
        } else if (slab.mesh == failed.mesh) {
          of_slab.requested_cells.emplace();
          for (const CellKey& cell : slab.mesh->cells)
            request_refined(cell, 1, *of_slab.requested_cells);
        }
      }
      refine(coupled, std::move(plan));
    }
  }
}

}  // namespace slabflow::adapt
