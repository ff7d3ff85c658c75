#include "slabflow/slab/narrow_sinks.h"
#include "slabflow/transport/terms.h"
#include "slabflow/transport/transport.h"

namespace slabflow::transport {

Term reaction_term(const Transport& transport) {
  const auto add = [&transport](Cell& cell) {
    const Values alpha = with_narrow_sink(transport, transport.reaction, cell.at.region,
                                          cell.at.coefficient(transport.reaction));
    cell.pointwise += alpha * cell.u;
  };
  return {add, transport.reaction.varies_in_time()};
}

}  // namespace slabflow::transport
