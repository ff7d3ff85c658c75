#pragma once

#include "slabflow/slab/sweep.h"
#include "slabflow/transport/transport.h"

/// The derivative of the transport's residual by the velocity, on one step:
///     (psi, phi) -> -(c_f psi . grad u_h, T phi) + <c_f psi.n (u_h - datum), phi>
///                   - (F, grad phi) + (div F, T phi - phi)
/// with the fluid's capacity c_f and F = (dD/dv psi) grad u_h. The faces are those of inlets at
/// which fluid enters.
namespace slabflow::estimate {

/// The Gauss points that hold a velocity on the transport's mesh, beside a dual of that degree.
const Rule1D& points_for_velocity(int dual_degree, const slab::Slab& flow);

/// A velocity on the flow's slab less the one that the transport sees on a step. Collective.
BlockField unseen_velocity(const transport::Transport& transport, const slab::Step& step,
                           const slab::Slab& flow, const BlockField& velocity,
                           const Rule1D& points);

/// covector(psi) += that with the dual for phi. Its basis is one at Gauss points. Collective.
void add_sensitivity_to_velocity(const transport::Transport& transport, const slab::DualStep& step,
                                 BlockField& covector);

/// covector(phi) += that with a change of the velocity, at Gauss points, for psi. Collective.
void add_effect_of_velocity(const transport::Transport& transport, const slab::StepEquation& of,
                            const BlockField& change, Field& covector);

}  // namespace slabflow::estimate
