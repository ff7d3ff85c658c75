#pragma once

#include "slabflow/slab/sweep.h"

/// The parts that both kinds of weights share. All calls are collective.
namespace slabflow::estimate {

/// I_h z in a time degree of r + 1, with the boundary values that the primal space would give it.
BlockField interpolated_dual(const slab::Discretisation& primal, const slab::DualStep& step,
                             const slab::DualData& data);

/// I_h z less the part at which the goal accounts for the residual itself.
BlockField less_tested_part(BlockField interpolant, const slab::DualStep& step,
                            const slab::DualData& data);

/// Adds rho(I_h z) to time. Its change under a finer rule in space, which `fine` holds, goes to the
/// cells. `coarse` has the solve's rule in space.
void add_interpolant_terms(const BlockField& coarse, const BlockField& fine,
                           const BlockField& interpolant, slab::Indicators& indicators);

/// Adds factor * covector(weight) to the cells, by sharing each unknown's product.
void add_shared(const SystemDoFs& dofs, const BlockField& covector, const BlockField& weight,
                double factor, slab::Indicators& indicators);

/// Adds factor * the sum over constrained unknowns of (J(phi_i) - A(phi_i, z)) (datum_i - u_h,i).
/// Time gets the datum's own Q_p interpolant less u_h, and the cells the rest. The boundary
/// residual has the dual's degree in space and r + 1 in time.
void add_dirichlet_term(const slab::Discretisation& primal, const slab::DualStep& step,
                        const Vector& boundary_residual, double factor,
                        slab::Indicators& indicators);

/// `values` in the free directions, and `fixed` (empty for zero) in the others.
Vector with_fixed_part(const slab::Discretisation& discretisation, Vector values, Vector fixed,
                       int n_time_nodes);

}  // namespace slabflow::estimate
