#include "slabflow/adapt/coupled_problem.h"

#include <algorithm>
#include <cmath>

#include "slabflow/adapt/evidence.h"
#include "slabflow/goal/error_norm.h"
#include "slabflow/support/phases.h"
#include "slabflow/transport/backflow.h"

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
    : problem(of), reporter(std::move(report_to)), forest(of.mesh) {
  const Adaptivity& settings = problem.adaptivity;
  transport.part = Part::transport;
  if (problem.solves_flow()) {
    flow.settings = problem.flow.discretisation;
    flow.in_patches = settings.flow_indicator != Adaptivity::FlowIndicator::dual;
    flow.sweeper =
        std::make_unique<slab::Sweeper>(stokes_.emplace(problem), problem.solver, reporter);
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

  goal_ = goal::make_goal(
      {problem, *subject().sweeper, transport_equation(), flow.sweeper.get(), &flow.slabs},
      custom_goals);
  if (goal_ && settings.weights != Adaptivity::Weights::none)
    estimator_ = std::make_unique<estimate::Estimator>(
        problem, *goal_, flow.sweeper.get(), transport.sweeper.get(), transport_equation());
}

void CoupledProblem::solve_flow() {
  if (flow.sweeper) flow.sweeper->solve(flow.slabs);
}

void CoupledProblem::solve_transport() {
  if (!transport.sweeper) return;
  warn_of_backflow(problem, *transport_equation_, flow.sweeper ? flow.slabs : transport.slabs,
                   reporter);
  transport.sweeper->solve(transport.slabs);
}

void CoupledProblem::evaluate_goal(LoopRow& row) {
  const Phase phase("goal");
  count_slabs(flow, row.flow_slabs, row.flow_max_cells, row.flow_unknowns);
  count_slabs(transport, row.transport_slabs, row.transport_max_cells, row.transport_unknowns);
  if (stokes_ && problem.flow.exact_velocity)
    row.flow_error =
        goal::space_time_error(*stokes_, {*problem.flow.exact_velocity, problem.dim}, flow.slabs);
  if (!goal_) return;
  slab::Slabs& slabs = subject().slabs;
  row.goal = goal_->evaluate(slabs);
  require_finite(*row.goal, "the goal", row);
  const std::optional<double> known = problem.leading_goal().reference_value
                                          ? problem.leading_goal().reference_value
                                          : goal_->exact_value(slabs);
  if (problem.leading_goal().is_error())
    row.error = row.goal;
  else if (known)
    row.error = *known - *row.goal;
}

void CoupledProblem::estimate_error(LoopRow& row) {
  if (!estimator_) return;
  const estimate::Estimate estimate = estimator_->estimate(flow.slabs, transport.slabs);
  row.eta_space = estimate.space;
  if (!subject().sweeper->equation().is_steady) row.eta_time = estimate.time;
  row.eta_flow = estimate.flow;
  row.flow_indicator = estimate.flow_indicator;
  row.estimate = estimate.space + estimate.time + estimate.flow.value_or(0);
  require_finite(*row.estimate, "the estimate", row);
  row.evidence = gather_evidence(*this, estimate, *row.goal);
  if (row.error && std::isfinite(*row.estimate / *row.error))
    row.effectivity = *row.estimate / *row.error;
}

}  // namespace slabflow::adapt
