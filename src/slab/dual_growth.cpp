#include "slabflow/slab/dual_growth.h"

#include <cmath>
#include <utility>

namespace slabflow::slab {

double DualGrowth::work_of(const SystemDoFs& dofs, const BlockField& goal_derivative,
                           const Vector& boundary_residual, const BlockField& dual) {
  std::vector<double> on_boundary(dofs.mesh()->size());
  dofs.share(boundary_residual, dofs.values(dual), dual.front().n_time_nodes, 1, on_boundary);
  return std::abs(product(goal_derivative, dual)) + std::abs(total(on_boundary));
}

double DualGrowth::add_step(double work, const BlockField& dual, const BlockField& jump) {
  BlockField start = at_time(dual, 0);
  for (std::size_t c = 0; c < jump.size(); ++c) start[c] = interpolate(start[c], *jump[c].nodes);
  const double energy = std::abs(product(jump, start)) / 2;
  const double given = std::exchange(later_energy_, energy) + work;
  return std::isnormal(given) && std::isnormal(energy) ? std::log(energy / given) / 2 : 0;
}

}  // namespace slabflow::slab
