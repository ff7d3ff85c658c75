#pragma once

#include <vector>

#include "slabflow/transport/moment.h"
#include "slabflow/transport/transport.h"

namespace slabflow::transport {

/// The initial value, and the solution at the end of each time cell. Collective.
std::vector<Moment> history(const Transport& transport, slab::Slabs& slabs,
                            const std::vector<problem::CellPoint>& probes);

}  // namespace slabflow::transport
