#pragma once

#include <complex>
#include <vector>

#include "slabflow/slab/sweep.h"

/// The disturbances that grow in a flow with inertia. Both calls are collective.
namespace slabflow::flow {

/// The integral of |grad v|^2 over that of |grad v|, for the mean of v over a step. It is about the
/// frequency at which that flow's shear layers and wakes would oscillate.
double typical_shear(const slab::Step& step);

/// The rates mu with a positive real part at which a disturbance of that mean flow goes like
/// exp(mu t), in one more degree. It finds those that are not far above `shear`.
std::vector<std::complex<double>> growth_rates(const slab::Sweeper& flow, const slab::Step& step,
                                               double shear, problem::Solver::Type solver);

}  // namespace slabflow::flow
