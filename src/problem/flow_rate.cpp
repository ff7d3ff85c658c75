#include "slabflow/problem/flow_rate.h"

#include "slabflow/support/assertion.h"

namespace slabflow::problem {

Data mean_speed(const Problem& problem, std::size_t patch) {
  const std::vector<FlowBoundary>& boundaries = problem.flow.boundaries;
  SLABFLOW_ASSERT(boundaries.at(patch).type == FlowBoundary::Type::flow_rate);
  double area = 0;
  for (const Sample& sample : boundary_samples(problem.flow_mesh(), 6))
    if (boundaries[sample.patch].subsection == boundaries[patch].subsection) area += sample.weight;
  Data speed = boundaries[patch].value;
  speed.components.front() = speed.components.front() / area;
  return speed;
}

}  // namespace slabflow::problem
