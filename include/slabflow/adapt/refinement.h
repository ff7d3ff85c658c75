#pragma once

#include "slabflow/adapt/coupled_problem.h"
#include "slabflow/adapt/plan.h"

/// Makes and changes the slabs of both problems. All calls are collective.
namespace slabflow::adapt {

void make_initial_slabs(CoupledProblem& coupled);

/// Flow before transport, space before time; the flow's slab ends stay among the transport's.
void refine(CoupledProblem& coupled, Plan plan);

void count_unknowns(const slab::Equation& equation, slab::Slab& slab);

}  // namespace slabflow::adapt
