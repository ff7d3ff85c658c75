#include "slabflow/transport/terms.h"
#include "slabflow/transport/transport.h"

namespace slabflow::transport {

Term diffusion_term(const Transport& transport) {
  const auto add = [&transport](Cell& cell) {
    const Values& eps = cell.at.coefficient(transport.diffusion);
    cell.by_parts += dot(eps * grad(cell.u), grad(cell.phi));
    if (!cell.is_stabilised) return;
    const VectorValues grad_eps = cell.at.vector_coefficient(transport.diffusion_gradient);
    cell.strong_form -= eps * laplacian(cell.u) + dot(grad_eps, grad(cell.u));
  };
  return {add, transport.diffusion.varies_in_time()};
}

}  // namespace slabflow::transport
