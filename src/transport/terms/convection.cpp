#include "slabflow/transport/terms.h"

namespace slabflow::transport {

Term convection_term() {
  return {[](Cell& cell) { cell.pointwise += dot(cell.v, grad(cell.u)); }};
}

}  // namespace slabflow::transport
