#include "slabflow/transport/terms.h"
#include "slabflow/transport/transport.h"

namespace slabflow::transport {

/// The water from the flow's source dilutes u. What it brings is part of the transport's source.
Term injection_term(const Transport& transport) {
  return {[](Cell& cell) { cell.pointwise += cell.injection * cell.u; },
          transport.injection.varies_in_time()};
}

}  // namespace slabflow::transport
