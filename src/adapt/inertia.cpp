#include "slabflow/adapt/inertia.h"

#include <algorithm>
#include <cmath>

#include "slabflow/problem/inertia.h"
#include "slabflow/support/ranks.h"

namespace slabflow::adapt {
namespace {

/// At this rank's nodes.
double largest_speed(const BlockField& flow, int dim) {
  const Field& first = flow.front();
  double largest_square = 0;
  for (int cell = 0; cell < first.mesh->size(); ++cell) {
    for (int entry = 0; entry < first.n_time_nodes * first.nodes_per_cell(); ++entry) {
      double square = 0;
      for (int d = 0; d < dim; ++d) square += flow[d].at(cell, entry) * flow[d].at(cell, entry);
      largest_square = std::max(largest_square, square);
    }
  }
  return std::sqrt(largest_square);
}

}  // namespace

void warn_of_inertia(const CoupledProblem& coupled) {
  if (coupled.problem.flow.model != problem::Flow::Model::stokes) return;
  double speed = 0;
  for (const slab::Slab& slab : coupled.flow.slabs) {
    for (const BlockField& step : slab.solution) {
      speed = std::max(speed, largest_speed(step, coupled.problem.dim));
    }
  }
  if (const auto warning = problem::computed_inertia_warning(coupled.problem, ranks::max(speed))) {
    coupled.reporter.warn("inertia", *warning);
  }
}

}  // namespace slabflow::adapt
