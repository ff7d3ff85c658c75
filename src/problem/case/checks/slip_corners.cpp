// A velocity that is tangential to both faces of a corner vanishes there. Where they turn by a
// small angle a, it does so like r^(a / pi): each refinement brakes the flow a little more, and the
// estimate sees only the next of these steps. So a polygon does not behave like the curve that it
// stands for, however many facets it has (Babuska's paradox).

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "slabflow/problem/case/checks.h"
#include "slabflow/problem/mesh/points.h"
#include "slabflow/problem/mesh/walls.h"

namespace slabflow::problem::case_file {
namespace {

constexpr double degree = M_PI / 180;

bool is_blunt_corner(const mesh::Joint& joint) {
  // The braking goes with the square of the angle. Cells of order 2 to 4 never join quite smoothly.
  const double least = (joint.is_high_order ? 2 : 0.25) * degree;
  // Gmsh gives a circle at least seven faces. Sharper corners are resolved as usual.
  return least < joint.angle && joint.angle < 55 * degree;
}

}  // namespace

void warn_of_slip_corners(Draft& draft) {
  const Problem& problem = draft.result.problem;
  // Darcy's walls hold the flux only in the mean.
  if (problem.flow.is_darcy()) return;
  std::vector<bool> slips;
  slips.reserve(problem.flow.boundaries.size());
  for (const FlowBoundary& boundary : problem.flow.boundaries) {
    slips.push_back(boundary.type == FlowBoundary::Type::slip &&
                    !problem.mesh.patches[slips.size()].on_axis);
  }
  std::vector<mesh::Joint> corners = mesh::joints_of(problem.flow_mesh(), slips);
  corners.erase(std::remove_if(corners.begin(), corners.end(), std::not_fn(is_blunt_corner)),
                corners.end());
  if (corners.empty()) return;
  const mesh::Joint& sharpest = *std::max_element(
      corners.begin(), corners.end(), [](auto& a, auto& b) { return a.angle < b.angle; });
  const auto& names = draft.flow_boundaries.names;
  const BoundaryName& name = names.at(match_boundaries(problem.mesh, names).at(sharpest.patch));
  draft.result.warnings.push_back(fmt::format(
      "{}: the slip wall '{}' is made of {} facets, which turn by {:.2g} degrees at {}. Such "
      "corners brake the flow more with each loop, and the error bar does not include that. If "
      "the wall is round, declare it as a Mesh/Curved boundary, or {}; round off a true corner.",
      name.origin.text(), name.name, sharpest.is_high_order ? "coarse" : "straight",
      sharpest.angle / degree, mesh::to_text(sharpest.place, problem.dim),
      sharpest.is_high_order ? "mesh it more finely" : "mesh it with gmsh -order 2"));
}

}  // namespace slabflow::problem::case_file
