#include "slabflow/adapt/one_mesh.h"

#include <algorithm>

#include "slabflow/adapt/evidence.h"
#include "slabflow/support/assertion.h"

namespace slabflow::adapt {
namespace {

using Type = problem::Goal::Type;

bool reads_pressure(const problem::Problem& problem, const problem::Goal& goal) {
  return goal.type == Type::force || reads_unknown(goal.quantity.whole, problem.dim + 1);
}

bool reads_flux_through_wall(const problem::Flow& flow, const problem::Goal& goal) {
  using Kind = problem::FlowBoundary::Type;
  for (std::size_t patch = 0; patch < goal.on_patch.size() && goal.type == Type::flow_rate; ++patch)
    if (const Kind kind = flow.boundaries[patch].type;
        goal.on_patch[patch] && (kind == Kind::pressure || kind == Kind::outflow))
      return true;
  return false;
}

bool reads_flux_through_wall(const problem::Transport& transport, const problem::Goal& goal) {
  for (std::size_t patch = 0; patch < goal.on_patch.size() && goal.type == Type::outflow; ++patch)
    if (goal.on_patch[patch] &&
        transport.boundaries[patch].type == problem::TransportBoundary::Type::value)
      return true;
  return false;
}

}  // namespace

bool needs_one_mesh(const problem::Problem& problem, Part part) {
  const problem::Flow& flow = problem.flow;
  const bool is_static =
      flow.is_darcy() ? flow.storage.components.front().is_zero() : flow.density == 0;
  if (part == Part::flow && (problem.has_steady_flow() || is_static)) return false;
  return std::any_of(problem.goals.begin(), problem.goals.end(), [&](const problem::Goal& goal) {
    if (!goal.is_curve() && !(goal.is_extreme() && !goal.at_final_time)) return false;
    if (part == Part::transport) return reads_flux_through_wall(problem.transport.value(), goal);
    return flow.is_darcy() ? reads_flux_through_wall(flow, goal) : reads_pressure(problem, goal);
  });
}

void share_errors_of_cells(slab::Slabs& slabs) {
  std::vector<double> means(slabs.front().mesh->size());
  for (const slab::Slab& slab : slabs) {
    SLABFLOW_ASSERT(slab.mesh == slabs.front().mesh);
    algebra::add_to(means, 1 / static_cast<double>(slabs.size()), errors_of_cells(slab));
  }
  for (slab::Slab& slab : slabs) {
    slab.indicators.cells = means;
    slab.indicators.doubts.cells.assign(means.size(), 0);
  }
}

}  // namespace slabflow::adapt
