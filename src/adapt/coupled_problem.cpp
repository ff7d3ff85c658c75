#include "slabflow/adapt/coupled_problem.h"

#include <algorithm>
#include <cmath>

#include "slabflow/adapt/cancellation.h"
#include "slabflow/adapt/evidence.h"
#include "slabflow/adapt/goal_rows.h"
#include "slabflow/adapt/joint_dual.h"
#include "slabflow/adapt/one_mesh.h"
#include "slabflow/estimate/error_solve.h"
#include "slabflow/goal/error_norm.h"
#include "slabflow/support/phases.h"
#include "slabflow/transport/backflow.h"
#include "slabflow/transport/stagnation.h"

namespace slabflow::adapt {
namespace {

using problem::Adaptivity;

void count_slabs(const Subproblem& part, std::optional<double>& slabs,
                 std::optional<double>& max_cells, std::optional<double>& unknowns) {
  if (part.slabs.empty()) return;
  if (!part.sweeper->equation().is_steady) slabs = part.slabs.size();
  unknowns = part.unknowns();
  max_cells = 0;
  for (const slab::Slab& slab : part.slabs)
    max_cells = std::max(*max_cells, slab.mesh->global_cells);
}

void require_finite(double value, const char* what, const LoopRow& row) {
  if (!std::isfinite(value))
    throw RunError(std::string(what) + " is not a finite number in loop " +
                   std::to_string(row.loop));
}

}  // namespace

double Subproblem::unknowns() const {
  double sum = 0;
  for (const slab::Slab& slab : slabs) sum += slab.unknowns;
  return sum;
}

CoupledProblem::CoupledProblem(const problem::Problem& of, slab::Reporter report_to,
                               const std::vector<CustomGoal>& custom_goals)
    : problem(of),
      reporter(std::move(report_to)),
      forest(of.mesh),
      fluid_forest(of.flow.fluid_mesh ? std::make_unique<Forest>(*of.flow.fluid_mesh) : nullptr) {
  const Adaptivity& settings = problem.adaptivity;
  transport.part = Part::transport;
  if (problem.solves_flow()) {
    flow.settings = problem.flow.discretisation;
    flow.in_patches = settings.flow_indicator != Adaptivity::FlowIndicator::dual;
    flow_equation_ = flow::make_flow(problem);
    flow.sweeper = std::make_unique<slab::Sweeper>(*flow_equation_, problem.solver, reporter);
  }
  velocity_.emplace(problem, flow.sweeper.get(), flow.slabs);
  if (problem.transport) {
    transport.settings = problem.transport->discretisation;
    if (settings.weights != Adaptivity::Weights::none && !goal::concerns_flow(problem))
      transport.dual_degree = problem.transport->dual_degree;
    transport.in_patches = settings.weights == Adaptivity::Weights::reconstructed;
    transport.sweeper = std::make_unique<slab::Sweeper>(
        transport_equation_.emplace(problem, *velocity_), problem.solver, reporter);
  }

  for (Subproblem* part : {&flow, &transport})
    part->has_one_mesh = part->sweeper && needs_one_mesh(problem, part->part);
  goals_.emplace(sweepers(), custom_goals);
  sensitivities_.emplace(sweepers(), custom_goals);
}

estimate::Sweepers CoupledProblem::sweepers() {
  return {{problem, flow_equation(), transport_equation(), flow.slabs, transport.slabs},
          flow.sweeper.get(),
          transport.sweeper.get()};
}

void CoupledProblem::solve_flow() {
  if (flow.sweeper) flow.sweeper->solve(flow.slabs);
}

void CoupledProblem::solve_transport() {
  if (!transport.sweeper) return;
  warn_of_backflow(problem, *transport_equation_, flow.sweeper ? flow.slabs : transport.slabs,
                   reporter);
  check_stagnation(problem, *transport_equation_, transport.slabs, reporter);
  transport.sweeper->solve(transport.slabs);
}

void CoupledProblem::evaluate_goal(LoopRow& row) {
  const Phase phase("goal");
  count_slabs(flow, row.flow_slabs, row.flow_max_cells, row.flow_unknowns);
  count_slabs(transport, row.transport_slabs, row.transport_max_cells, row.transport_unknowns);
  if (flow_equation_ && problem.flow.exact_velocity)
    row.flow_error = goal::space_time_error(
        *flow_equation_, {*problem.flow.exact_velocity, problem.dim}, flow.slabs);
  if (!problem.has_goal()) return;
  goals_->evaluate();
  row.goals = read_goals(problem, *goals_);
  for (const GoalRow& goal : row.goals) require_finite(goal.goal, "the goal", row);
  row.goal = row.goals[problem.leading_index()].goal;
  row.error = row.goals[problem.leading_index()].error;
}

estimate::Estimate CoupledProblem::estimate_by_own_dual(LoopRow& row) {
  GoalRow& goal = row.goals.front();
  const goal::Target target =
      goals_->target({{goals_->entries().front().number, {1}}}, gauge::Purpose::error);
  const auto scrutiny =
      problem.goals.front().is_error() ? estimate::Scrutiny::none : estimate::Scrutiny::full;
  const estimate::Estimate estimate = sensitivities_->estimate(0, target, scrutiny, goal);
  goal.estimate = estimate.space + estimate.time + estimate.flow.value_or(0);
  goal.shares = sum_of_shares(problem, estimate);
  goal.evidence = gather_evidence(*this, estimate, goal.goal);
  return estimate;
}

estimate::Estimate CoupledProblem::estimate_by_error(LoopRow& row, const LoopRow* before) {
  const std::vector<gauge::GoalSet::Entry>& entries = goals_->entries();
  solve_for_error(sweepers(), goals_->needs_kept_error(),
                  [&](const gauge::ErrorStep& step) { goals_->add_error(step); });
  goals_->sum_errors();
  for (std::size_t i = 0; i < entries.size(); ++i)
    if (!problem.goals[i].sensitivities.empty())
      sensitivities_->estimate(
          i, goals_->target({{entries[i].number, {1}}}, gauge::Purpose::derivative),
          estimate::Scrutiny::none, row.goals[i]);

  // It comes last, since its indicators are those that mark.
  const JointDual dual(problem, *goals_, before);
  const estimate::Estimate joint = estimate_by_duals(
      sweepers(), goals_->target(dual.pulls(), gauge::Purpose::error), estimate::Scrutiny::full);
  drop_errors(sweepers());
  const Evidence evidence = gather_evidence(*this, joint, 0);
  estimate::Estimate leading;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const gauge::Deviation& largest = read_deviations(*entries[i].readings, row.goals[i]);
    row.goals[i].evidence = dual.evidence_of(i, evidence, joint.trust);
    if (i == problem.leading_index()) leading = as_estimate(problem, largest);
  }
  return leading;
}

void CoupledProblem::estimate_error(LoopRow& row, const LoopRow* before) {
  if (!has_estimate()) return;
  const estimate::Estimate estimate =
      problem.solves_for_error() ? estimate_by_error(row, before) : estimate_by_own_dual(row);
  for (const GoalRow& goal : row.goals) require_finite(*goal.estimate, "the estimate", row);
  if (has_unsteady_inertia()) discount_cancelling_cells(flow.slabs);
  for (Subproblem* part : {&flow, &transport})
    if (part->has_one_mesh) share_errors_of_cells(part->slabs);
  if (before != nullptr) compare_sensitivities(*before, row);

  const bool is_of_steady_flow = problem.has_steady_flow() && problem.solves_flow() &&
                                 problem.is_flow_goal(problem.leading_goal());
  row.eta_space = estimate.space;
  if (!problem.is_steady() && !is_of_steady_flow) row.eta_time = estimate.time;
  row.eta_flow = estimate.flow;
  row.flow_indicator = estimate.flow_indicator;
  row.estimate = row.goals[problem.leading_index()].estimate;
  row.evidence = row.goals[problem.leading_index()].evidence;
  if (row.error && std::isfinite(*row.estimate / *row.error))
    row.effectivity = *row.estimate / *row.error;
}

}  // namespace slabflow::adapt
