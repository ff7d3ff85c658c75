#pragma once

#include "slabflow/slab/sweep.h"
#include "slabflow/transport/transport.h"

namespace slabflow::transport {

/// What a warning calls the patch.
std::string name_of(const problem::BoundaryPatch& patch);

/// Warns of each `no-flux` or `flux` boundary through which fluid enters. `slabs` are the flow's,
/// solved, or the transport's if the flow is prescribed. Collective.
void warn_of_backflow(const problem::Problem& problem, const Transport& transport,
                      slab::Slabs& slabs, const slab::Reporter& reporter);

}  // namespace slabflow::transport
