#include "slabflow/adapt/amplification.h"

#include <fmt/core.h>

#include <cmath>

namespace slabflow::adapt {
namespace {

/// Wakes and shear layers amplify by up to about this much while they pass, and then forget it.
constexpr double harmless_factor = 1e3;
/// The estimate is believed beyond that once it has become this small a part of the goal.
constexpr double linear_range = 1e-2;

struct Stretch {
  double start = 0, end = 0, growth = 0;
};

Stretch greatest_growth(const slab::Slabs& slabs) {
  Stretch greatest;
  Stretch open;
  for (const slab::Slab& slab : slabs) {
    if (open.growth <= 0) open = {slab.start, slab.start, 0};
    open.end = slab.end;
    open.growth += slab.dual_growth;
    if (open.growth > greatest.growth) greatest = open;
  }
  return greatest;
}

}  // namespace

void withhold_bounds(LoopRow& row) {
  for (GoalRow& goal : row.goals)
    if (goal.evidence) goal.evidence->unresolved = beyond_linear;
  if (row.evidence) row.evidence->unresolved = beyond_linear;
}

std::optional<std::string> check_amplification(const CoupledProblem& coupled, LoopRow& row) {
  const Stretch stretch = greatest_growth(coupled.flow.slabs);
  if (stretch.growth < std::log(harmless_factor)) return {};
  bool is_withheld = false;
  for (GoalRow& goal : row.goals) {
    if (!goal.evidence || goal.evidence->sizes <= linear_range * std::abs(goal.goal)) continue;
    goal.evidence->unresolved = beyond_linear;
    is_withheld = true;
  }
  if (!is_withheld) return {};
  row.evidence = row.goals[coupled.problem.leading_index()].evidence;
  return fmt::format(
      "the flow amplifies errors by a factor of 1e{:.0f} between t = {:.4g} and {:.4g}: it is "
      "unstable there, or chaotic. No error bound is possible until the meshes make up for that, "
      "which in chaotic flow they never do. Shorten End time, or lower the Reynolds number.",
      stretch.growth / std::log(10.), stretch.start, stretch.end);
}

}  // namespace slabflow::adapt
