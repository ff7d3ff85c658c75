#pragma once

#include <memory>

#include "slabflow/flow/stokes.h"

namespace slabflow::flow {

/// The terms and boundary conditions of a viscous flow on one step. With inertia they read the
/// step's solution.
std::unique_ptr<const Integrands> make_integrands(const Stokes& stokes, const slab::Step& step,
                                                  bool stabilised);

}  // namespace slabflow::flow
