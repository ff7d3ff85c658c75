#include <fmt/core.h>

#include "slabflow/problem/case/checks.h"
#include "slabflow/problem/mesh/points.h"

namespace slabflow::problem::case_file {

void note_misplaced_volume(Case& result) {
  const Problem& problem = result.problem;
  for (const Goal& goal : problem.goals) {
    const double tolerance = goal.relative_tolerance;
    if (tolerance == 0 || problem.mesh.misplaced_share <= tolerance) continue;
    result.notes.push_back(fmt::format(
        "the mesh follows its curved shape to about {:.1e} of the volume, worst near {}, which is "
        "more than {}/Relative tolerance. The error bar is for the meshed shape. For a closer "
        "one, mesh with a higher -order or more finely, or declare a Mesh/Curved boundary.",
        problem.mesh.misplaced_share, mesh::to_text(problem.mesh.misplaced_place, problem.dim),
        goal.section()));
    return;
  }
}

}  // namespace slabflow::problem::case_file
