#include "slabflow/adapt/refinement.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "slabflow/support/assertion.h"
#include "slabflow/support/interrupt.h"
#include "slabflow/support/memory.h"

namespace slabflow::adapt {

using slab::Slab;
using slab::Slabs;

namespace {

using TimeSet = std::set<double>;

/// Times closer than this part of a slab differ by rounding only.
constexpr double rounding = 1e-7;

/// The nearest of the times within reach, the earlier of two that are as near; else `time` itself.
double snapped(double time, const TimeSet& to, double reach) {
  double best = time;
  for (auto near = to.lower_bound(time - reach); near != to.end() && *near <= time + reach;
       ++near) {
    if (std::abs(*near - time) > reach) continue;
    best = *near;
    reach = (1 - rounding) * std::abs(best - time);
  }
  return best;
}

void snap_cuts(const Slab& slab, const TimeSet& to, double leeway, SlabPlan& plan) {
  SLABFLOW_ASSERT(std::is_sorted(plan.cuts.begin(), plan.cuts.end()));
  double shortest = plan.cuts.empty() ? 0 : slab.end - plan.cuts.back();
  for (std::size_t i = 0; i < plan.cuts.size(); ++i)
    shortest = std::min(shortest, plan.cuts[i] - (i > 0 ? plan.cuts[i - 1] : slab.start));
  for (double& cut : plan.cuts) cut = snapped(cut, to, std::max(leeway, rounding) * shortest);
}

void add_ends(const Slabs& slabs, TimeSet& times) {
  for (const Slab& slab : slabs) times.insert(slab.end);
}

/// Neighbouring slabs that become one, before it is cut.
struct Group {
  Slab slab;
  SlabPlan plan;
};

std::vector<Group> join(Slabs slabs, std::vector<SlabPlan> plans, const TimeSet& kept_ends) {
  SLABFLOW_ASSERT(plans.size() == slabs.size());
  std::vector<Group> groups;
  auto plan = plans.begin();
  for (Slab& slab : slabs) {
    if (groups.empty() || !groups.back().plan.joins_next || kept_ends.count(slab.start) > 0) {
      groups.push_back({std::move(slab), std::move(*plan++)});
      continue;
    }
    Group& group = groups.back();
    if (group.plan.requested_cells || plan->requested_cells || group.slab.mesh != slab.mesh) {
      if (!group.plan.requested_cells) group.plan.requested_cells = group.slab.mesh->cells;
      const std::vector<CellKey>& more =
          plan->requested_cells ? *plan->requested_cells : slab.mesh->cells;
      group.plan.requested_cells->insert(group.plan.requested_cells->end(), more.begin(),
                                         more.end());
    }
    group.slab = Slab(group.slab.start, slab.end, group.slab.mesh, slab.time_cells);
    group.plan.cuts.insert(group.plan.cuts.end(), plan->cuts.begin(), plan->cuts.end());
    group.plan.joins_next = (plan++)->joins_next;
  }
  return groups;
}

/// Of a nonlinear equation: the solutions that Newton's method starts from, in the order of time.
std::vector<std::shared_ptr<const Slab>> first_guesses(const Subproblem& part) {
  std::vector<std::shared_ptr<const Slab>> guesses;
  if (part.sweeper == nullptr || part.sweeper->equation().is_linear) return guesses;
  for (const Slab& slab : part.slabs) {
    if (slab.stamp == 0) {
      if (slab.earlier) guesses.push_back(slab.earlier);
      continue;
    }
    auto guess = std::make_shared<Slab>(slab.start, slab.end, slab.mesh, slab.time_cells);
    guess->solution = slab.solution;
    guesses.push_back(std::move(guess));
  }
  return guesses;
}

void hand_down(const std::vector<std::shared_ptr<const Slab>>& guesses, Slabs& slabs) {
  auto guess = guesses.begin();
  for (Slab& slab : slabs) {
    const double middle = (slab.start + slab.end) / 2;
    while (guess != guesses.end() && (*guess)->end < middle) ++guess;
    if (guess != guesses.end() && (*guess)->start <= middle) slab.earlier = *guess;
  }
}

/// A slab that stays as it is keeps its solution. Each of `needed_ends` becomes or stays a slab
/// end, unless the equation is steady.
void apply(const Forest& forest, std::vector<SlabPlan> plans, const TimeSet& needed_ends,
           Subproblem& part) {
  // While the cache can hold all spaces, making the dual's now saves building each mesh again.
  constexpr double most_cached_unknowns = 2e5;
  const bool makes_dual_spaces = part.dual_degree > 0 && part.unknowns() < most_cached_unknowns;
  plans.resize(part.slabs.size());
  const std::vector<std::shared_ptr<const Slab>> guesses = first_guesses(part);
  std::vector<Group> groups = join(std::exchange(part.slabs, {}), std::move(plans), needed_ends);
  for (Group& group : groups) {
    snap_cuts(group.slab, needed_ends, 0, group.plan);
    group.slab.dual.clear();
  }
  threads::for_each(groups.size(), [&](std::size_t n) {
    interrupt::check();
    Group& group = groups[n];
    Slab& slab = group.slab;
    if (group.plan.requested_cells) {
      const MeshPtr mesh = forest.mesh(std::move(*group.plan.requested_cells), part.in_patches);
      if (mesh != slab.mesh) slab = Slab(slab.start, slab.end, mesh, slab.time_cells);
    }
    if (slab.unknowns == 0) count_unknowns(part.sweeper->equation(), slab);
    if (makes_dual_spaces) forest.space(*slab.mesh, part.dual_degree);
  });
  for (Group& group : groups) {
    Slab& slab = group.slab;
    TimeSet ends(needed_ends.upper_bound(slab.start), needed_ends.lower_bound(slab.end));
    ends.insert(group.plan.cuts.begin(), group.plan.cuts.end());
    if (ends.empty() || part.sweeper->equation().is_steady) {
      part.slabs.push_back(std::move(slab));
      continue;
    }
    ends.insert(slab.end);
    double start = slab.start;
    for (const double end : ends)
      part.slabs.emplace_back(std::exchange(start, end), end, slab.mesh, slab.time_cells).unknowns =
          slab.unknowns;
  }
  hand_down(guesses, part.slabs);
}

TimeSet break_times(const CoupledProblem& coupled) {
  const std::vector<double>& times = coupled.problem.adaptivity.break_times;
  return {times.begin(), times.end()};
}

}  // namespace

void count_unknowns(const slab::Equation& equation, Slab& slab) {
  const SystemDoFs dofs(slab.mesh, equation.degrees(equation.order.space));
  slab.unknowns = dofs.degrees_of_freedom() * (equation.order.time + 1) * slab.time_cells;
}

void make_initial_slabs(CoupledProblem& coupled) {
  TimeSet needed_ends = break_times(coupled);
  for (Subproblem* part : {&coupled.flow, &coupled.transport}) {
    if (!part->sweeper) continue;
    const problem::Discretisation& settings = part->settings;
    const Slab& whole = part->slabs.emplace_back(
        0, coupled.problem.end_time,
        coupled.forest_of(part->part).uniform_mesh(settings.initial_refinements),
        settings.time_cells_per_slab);
    apply(coupled.forest_of(part->part), {{{}, equal_cuts(whole, settings.initial_slabs), false}},
          needed_ends, *part);
    add_ends(part->slabs, needed_ends);
  }
}

void refine(CoupledProblem& coupled, Plan plan) {
  plan.flow.resize(coupled.flow.slabs.size());
  TimeSet transport_ends;
  add_ends(coupled.transport.slabs, transport_ends);
  for (const SlabPlan& of_slab : plan.transport)
    transport_ends.insert(of_slab.cuts.begin(), of_slab.cuts.end());
  auto of_slab = plan.flow.begin();
  for (const Slab& slab : coupled.flow.slabs)
    snap_cuts(slab, transport_ends, plan.leeway, *of_slab++);

  TimeSet needed_ends = break_times(coupled);
  apply(coupled.forest_of(Part::flow), std::move(plan.flow), needed_ends, coupled.flow);
  add_ends(coupled.flow.slabs, needed_ends);
  apply(coupled.forest, std::move(plan.transport), needed_ends, coupled.transport);
  // In a small run, touching the pages again would cost more than they weigh.
  if (coupled.unknowns() > 1e6) memory::return_freed_pages();
}

}  // namespace slabflow::adapt
