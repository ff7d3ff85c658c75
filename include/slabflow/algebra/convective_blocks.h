#pragma once

#include "slabflow/algebra/step_system.h"

/// What multigrid keeps of the velocity's block of gamma M + A, in a flow with inertia. That
/// couples the components, but far less than each with itself.
namespace slabflow::algebra {

Sparse diagonal_blocks(const FrozenStep& step);

/// Whether the components have the same constraints and about the same blocks. Collective.
bool has_like_components(const FrozenStep& step);
/// The mean of such blocks, which serves them all in one pass.
Sparse mean_diagonal_block(const FrozenStep& step);

/// Adds the least diffusion with which convection makes no coupling positive. SUPG for the fine
/// level is far too weak for Q_1, whose wiggles would then spoil the cycle.
Sparse upwinded(Sparse matrix);

}  // namespace slabflow::algebra
