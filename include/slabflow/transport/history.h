#pragma once

#include <vector>

#include "slabflow/transport/transport.h"

namespace slabflow::transport {

struct Moment {
  double time = 0, mass = 0, minimum = 0, maximum = 0;
  std::vector<double> probes;
};

/// The initial value, and the solution at the end of each time cell. Collective.
std::vector<Moment> history(const Transport& transport, slab::Slabs& slabs,
                            const std::vector<problem::CellPoint>& probes);

/// The unbalanced part of the mass budget, relative to its largest term. Collective.
double mass_defect(const Transport& transport, slab::Slabs& slabs,
                   const std::vector<Moment>& history);

}  // namespace slabflow::transport
