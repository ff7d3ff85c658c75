#pragma once

#include <vector>

#include "slabflow/transport/moment.h"
#include "slabflow/transport/transport.h"

namespace slabflow::transport {

/// The unbalanced part of the mass budget, relative to its largest term. Collective.
double mass_defect(const problem::Transport& data, const Transport& transport, slab::Slabs& slabs,
                   const std::vector<Moment>& history);

}  // namespace slabflow::transport
