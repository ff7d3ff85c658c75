#include "slabflow/adapt/local_peaks.h"

#include <algorithm>

#include "slabflow/adapt/stopping.h"
#include "slabflow/support/assertion.h"

namespace slabflow::adapt {
namespace {

/// The bound takes the shares about 2.5 times, and the doubts need room too.
constexpr double share_of_tolerance = 0.2;
constexpr double prominence = 2;
constexpr int pieces = 3;

using Points = std::vector<CurvePoint>::const_iterator;

double largest_shares(Points first, Points last) {
  double largest = 0;
  for (; first != last; ++first) largest = std::max(largest, first->shares);
  return largest;
}

bool has_peak(const std::vector<CurvePoint>& curve, const slab::Slab& slab, double tolerance) {
  const auto after = [&](double time) {
    return std::partition_point(curve.begin(), curve.end(),
                                [&](const CurvePoint& point) { return point.time <= time; });
  };
  const auto first = after(slab.start);
  const auto last = after(slab.end);
  // As many times on each side as inside, and a few more, since an error passes through zero.
  const std::ptrdiff_t reach = last - first + 3;
  const double beside =
      std::max(largest_shares(first - std::min(reach, first - curve.begin()), first),
               largest_shares(last, last + std::min(reach, curve.end() - last)));
  return largest_shares(first, last) >
         std::max(share_of_tolerance * tolerance, prominence * beside);
}

}  // namespace

void split_at_local_peaks(const CoupledProblem& coupled, const LoopRow& row, Plan& plan) {
  if (!coupled.has_unsteady_inertia()) return;
  SLABFLOW_ASSERT(plan.flow.size() == coupled.flow.slabs.size());
  for (std::size_t i = 0; i < row.goals.size(); ++i) {
    const problem::Goal& goal = coupled.problem.goals[i];
    if (!goal.has_tolerance() || !coupled.problem.is_flow_goal(goal)) continue;
    auto of_slab = plan.flow.begin();
    for (const slab::Slab& slab : coupled.flow.slabs) {
      if (of_slab->cuts.empty() &&
          has_peak(row.goals[i].curve, slab, tolerance(goal, row.goals[i].goal))) {
        of_slab->cuts = equal_cuts(slab, pieces);
        of_slab->joins_next = false;
        if (of_slab != plan.flow.begin()) of_slab[-1].joins_next = false;
      }
      ++of_slab;
    }
  }
}

}  // namespace slabflow::adapt
