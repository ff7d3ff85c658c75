#include <fmt/format.h>

#include "slabflow/problem/case/draft.h"

namespace slabflow::problem::case_file {

void read_symmetry(const Section& top, Draft& draft) {
  const Value symmetry = top["Symmetry"];
  const Value axis = top["Axis"];
  if (symmetry.keyword() == 0) {
    axis.refuse_if_set(symmetry, "Remove it, or set Symmetry = axial.");
    return;
  }
  if (top.context().dim != 2)
    symmetry.refuse("= axial turns a 2D mesh about an axis. Set Dimension = 2, or remove it.");
  draft.radial = 1 - static_cast<int>(axis.keyword());
  draft.is_axis_chosen = axis.is_set();
  draft.symmetry_origin = (axis.is_set() ? axis : symmetry).origin();
}

void check_axial_goals(const Section& top, const Draft& draft) {
  if (draft.radial < 0) return;
  const std::vector<Goal>& goals = draft.result.problem.goals;
  for (std::size_t i = 0; i < goals.size(); ++i) {
    if (goals[i].type != Goal::Type::force || goals[i].direction[draft.radial] == 0) continue;
    goal_sections(top)[i]["Direction"].refuse(fmt::format(
        "points away from the axis, but such forces cancel on a body of revolution. Set "
        "it to '{}'.",
        draft.radial == 1 ? "1; 0" : "0; 1"));
  }
}

}  // namespace slabflow::problem::case_file
