#pragma once

#include <vector>

#include "slabflow/slab/weak_form.h"

/// On a Robin wall with a large coefficient k, the flux k (u - value) drowns in the rounding of u.
/// All calls are collective.
namespace slabflow::goal {

/// For each patch, whether k far outweighs the conductivity and the mass of the cells behind it.
/// The equation must have a Conduction.
std::vector<char> stiff_walls(const slab::Equation& equation, const slab::Step& step);

/// The residual at `psi` by cells, without the fluxes through the given walls.
std::vector<double> residual_without(const std::vector<char>& walls, const slab::StepEquation& of,
                                     const slab::Accuracy& accuracy, const BlockField& psi);

}  // namespace slabflow::goal
