#include <algorithm>

#include "slabflow/transport/terms.h"
#include "slabflow/transport/transport.h"

namespace slabflow::transport {

Term dispersion_term(const Transport& transport) {
  const auto add = [&transport](Cell& cell) {
    const auto sampled = [&](const std::array<Datum, 3>& data, int component) -> Dispersivities {
      return {cell.at.coefficient(data[0], component), cell.at.coefficient(data[1], component),
              cell.at.coefficient(data[2], component)};
    };
    const DiffusionTensor tensor(transport.dim, 0, sampled(transport.dispersivities, 0), cell.v);
    const Tensor1<Trial> grad_u = grad(cell.u);
    for (int d = 0; d < transport.dim; ++d)
      cell.by_parts += dot(tensor.dispersion()[d], grad_u) * cell.phi.partial(d);
    if (!cell.is_stabilised) return;
    std::array<Dispersivities, 3> slopes;
    for (int d = 0; d < transport.dim; ++d)
      slopes[d] = sampled(transport.dispersivity_gradients, d);
    cell.strong_form -= cell.u.second_derivatives(tensor.dispersion()) +
                        dot(tensor.divergence(cell.slopes_of_v, slopes), grad_u);
  };
  return {add, std::any_of(transport.dispersivities.begin(), transport.dispersivities.end(),
                           std::mem_fn(&Datum::varies_in_time))};
}

}  // namespace slabflow::transport
