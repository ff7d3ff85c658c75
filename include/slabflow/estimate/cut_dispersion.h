#pragma once

#include "slabflow/estimate/gradients.h"
#include "slabflow/transport/transport.h"

namespace slabflow::estimate {

/// The term of cut_cells.h for a transport with dispersion. Collective.
void add_cut_dispersion(const transport::Transport& transport, const Gradients& gradients,
                        slab::Indicators& indicators);

}  // namespace slabflow::estimate
