#pragma once

#include <optional>
#include <vector>

#include "slabflow/flow/stokes.h"
#include "slabflow/form/symbols.h"

// The stress nu (grad v + grad v^T) - p I. On a face, its traction is the sum of two parts, each
// given as a form that tests it with a vector w.

namespace slabflow::flow {

/// (nu dv/dn - p n) . w, which the Laplace form leaves on the boundary.
Form natural_traction(const Stokes& stokes, Symbols& at);

/// Minus the rest, -nu ((grad v)^T n) . w. As div v = 0, it takes derivatives along the face only.
Form negated_rest_of_traction(const Stokes& stokes, Symbols& at);

/// By rows; empty unless the case gives the exact velocity and pressure.
std::optional<std::vector<formula::Formula>> exact_stress(const problem::Problem& problem);

}  // namespace slabflow::flow
