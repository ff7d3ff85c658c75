#include "slabflow/flow/stress.h"

namespace slabflow::flow {

Form natural_traction(const Stokes& stokes, Symbols& at) {
  const auto v = at.vector_unknown(0);
  const auto w = at.vector_test(0);
  const VectorValues& n = at.normal();
  Form form;
  for (int c = 0; c < stokes.dim; ++c) form += stokes.viscosity * dot(n, grad(v[c])) * w[c];
  form -= at.unknown(stokes.dim) * dot(n, w);
  return form;
}

Form negated_rest_of_traction(const Stokes& stokes, Symbols& at) {
  const auto along_face = tangential_grad(at.vector_unknown(0));
  const auto w = at.vector_test(0);
  const VectorValues& n = at.normal();
  const double nu = stokes.viscosity;
  Form form = nu * (along_face[0][0] + along_face[1][1] + along_face[2][2]) * dot(n, w);
  form -= dot(nu * dot(n, along_face), w);
  return form;
}

std::optional<std::vector<formula::Formula>> exact_stress(const problem::Problem& problem) {
  const problem::Flow& flow = problem.flow;
  if (!flow.exact_velocity || !flow.exact_pressure) return {};
  const auto gradient = [&](int c, int d) {
    return flow.exact_velocity->components[c].derivative(static_cast<formula::Variable>(d));
  };
  std::vector<formula::Formula> stress;
  for (int c = 0; c < problem.dim; ++c)
    for (int d = 0; d < problem.dim; ++d)
      stress.push_back(flow.viscosity * (gradient(c, d) + gradient(d, c)) -
                       (c == d ? flow.exact_pressure->components.front() : 0.));
  return stress;
}

}  // namespace slabflow::flow
