#pragma once

#include <vector>

#include "slabflow/slab/weak_form.h"
#include "slabflow/transport/transport.h"

/// On a Robin wall with a large coefficient k, the flux k (u - value) drowns in the rounding of u.
/// All calls are collective.
namespace slabflow::goal {

/// For each patch, whether k far outweighs the diffusion and the mass of the cells behind it.
std::vector<char> stiff_walls(const transport::Transport& transport, const slab::Step& step);

/// The residual at `psi` by cells, without the fluxes through the given walls.
std::vector<double> residual_without(const std::vector<char>& walls, const slab::StepEquation& of,
                                     const slab::Accuracy& accuracy, const BlockField& psi);

}  // namespace slabflow::goal
