#pragma once

#include <memory>

#include "slabflow/transport/supg.h"

namespace slabflow::transport {

/// The transport's terms and boundary conditions on one step, with SUPG. Collective.
std::unique_ptr<const Integrands> make_integrands(const Transport& transport,
                                                  const slab::Step& step,
                                                  Stabilisation stabilisation);

}  // namespace slabflow::transport
