#include "slabflow/flow/flow.h"

#include "slabflow/flow/stokes.h"
#include "slabflow/support/assertion.h"

namespace slabflow::flow {

Flow::Flow(const problem::Problem& problem) {
  name = "flow";
  is_flow = true;
  dim = problem.dim;
  is_steady = problem.has_steady_flow();
  order = {problem.flow.discretisation.degree, problem.flow.discretisation.time_degree};
}

std::unique_ptr<const Flow> make_flow(const problem::Problem& problem) {
  SLABFLOW_ASSERT(problem.solves_flow());
  return std::make_unique<Stokes>(problem);
}

}  // namespace slabflow::flow
