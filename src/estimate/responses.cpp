#include "slabflow/estimate/responses.h"

#include <algorithm>
#include <functional>

#include "slabflow/algebra/levels.h"
#include "slabflow/estimate/residual_terms.h"
#include "slabflow/slab/boundary_values.h"
#include "slabflow/support/phases.h"

namespace slabflow::estimate {
namespace {

/// The dual in the solution's space, with the goal's own test function on the boundary, or without.
BlockField lower_dual(const slab::Discretisation& primal, const slab::DualStep& step,
                      const slab::DualData& data, bool with_boundary) {
  const slab::Equation& equation = step.of.equation;
  const int n_time_nodes = equation.order.time + 1;
  BlockField lower = equation.with_order(step.dual, equation.order);
  if (!with_boundary) lower = less_tested_part(std::move(lower), step, data);
  Vector dual = primal.dofs.values(lower);
  Vector fixed = with_boundary
                     ? data.boundary_values(step.of.step, primal.dofs, equation.order.time)
                     : Vector();
  dual = with_fixed_part(primal, std::move(dual), std::move(fixed), n_time_nodes);
  remove_mean_multiplier(*primal.structure, n_time_nodes, dual);
  return primal.dofs.expand(dual, n_time_nodes);
}

/// The fewest points that keep the order of the method, since both sides of a difference have them.
slab::Accuracy lean_accuracy(const slab::Equation& equation) {
  slab::Accuracy accuracy = equation.accuracy(equation.order);
  // A derived velocity changes with the solve's samples, and the residual must take that back.
  if (equation.is_flow && !equation.has_multiplier()) return accuracy;
  accuracy.points = equation.order.space + 1;
  accuracy.time_points = std::min(accuracy.time_points, std::max(equation.order.time + 1, 2));
  return accuracy;
}

double weighted_values(const slab::Equation& equation, const slab::DualStep& step) {
  if (std::none_of(equation.boundaries.begin(), equation.boundaries.end(),
                   std::mem_fn(&slab::Equation::Boundary::is_fixed)))
    return 0;
  const SystemDoFs& dofs = step.discretisation.dofs;
  const int n_time_nodes = step.dual.front().n_time_nodes;
  const Vector values = prescribed_values(equation, dofs, step.of.step, n_time_nodes - 1,
                                          equation.accuracy(equation.order).data);
  std::vector<double> shares(dofs.mesh()->size());
  dofs.share(step.boundary_residual, values, n_time_nodes, 1, shares);
  return total(shares);
}

/// What the transport makes of a velocity that is derived from the same unknowns by other data.
double change_of_velocity(const flow::Flow& varied, const slab::StepEquation& of,
                          const BlockField& carried) {
  const flow::SharedFields own = flow::fields_of(of.equation, of.step);
  const flow::SharedFields other = flow::fields_of(varied, of.step);
  return own == other ? 0 : product(carried, flow::in_basis_of(carried, difference(*other, *own)));
}

}  // namespace

std::vector<double> Responses::of_flow(const slab::StepEquation& of, const BlockField& dual) const {
  const auto weighted = [&](const slab::Equation& equation) {
    return product(residual({equation, of.step, *equation.integrands(of.step, true)},
                            equation.order, lean_accuracy(equation)),
                   dual);
  };
  std::optional<double> own;
  std::vector<double> changes(variations_.size());
  for (std::size_t i = 0; i < changes.size(); ++i) {
    if (variations_[i].flow == nullptr) continue;
    if (!own) own = weighted(of.equation);
    changes[i] = weighted(*variations_[i].flow) - *own;
  }
  return changes;
}

std::vector<double> Responses::of_transport(const slab::StepEquation& of, const BlockField& dual,
                                            const BlockField& dual_on_faces) const {
  const slab::Accuracy accuracy = lean_accuracy(of.equation);
  std::vector<const transport::Variation*> varied;
  for (const VariedEquations& variation : variations_)
    if (variation.transport) varied.push_back(&*variation.transport);
  std::vector<double> changes(variations_.size());
  if (varied.empty()) return changes;
  const std::vector<double> in_cells = changes_in_cells(
      dynamic_cast<const transport::Transport&>(of.equation), of, varied, accuracy, dual.front());

  const auto on_faces = [&](const slab::Equation& equation, const Integrands& integrands) {
    return product(residual_on_faces({equation, of.step, integrands}, equation.order, accuracy),
                   dual_on_faces);
  };
  const bool has_faces = std::any_of(of.equation.boundaries.begin(), of.equation.boundaries.end(),
                                     std::mem_fn(&slab::Equation::Boundary::has_integrals));
  const double own = has_faces ? on_faces(of.equation, of.integrands) : 0;
  auto next = in_cells.begin();
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const std::optional<transport::Variation>& variation = variations_[i].transport;
    if (!variation) continue;
    changes[i] = *next++;
    if (has_faces && variation->faces)
      changes[i] += on_faces(variation->varied, *variation->varied.integrands(of.step, true)) - own;
  }
  return changes;
}

void Responses::add_step(const slab::Sweeper& sweeper, const slab::DualStep& step,
                         const slab::DualData& data, const BlockField* carried) {
  const Phase phase("sensitivities");
  const slab::Equation& equation = step.of.equation;
  const slab::Step& cell = step.of.step;
  const bool is_flow = equation.is_flow;
  // See goal::Equations::unvaried_residuals.
  const BlockField dual =
      lower_dual(*sweeper.discretisation(cell.mesh(), equation.order.space), step, data, !is_flow);
  const auto integrands = equation.integrands(cell, true);
  const slab::StepEquation of{equation, cell, *integrands};
  std::vector<double> changes =
      is_flow ? of_flow(of, dual) : of_transport(of, dual, less_tested_part(dual, step, data));

  const double own_values = weighted_values(equation, step);
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const auto& [flow, transport] = variations_[i];
    if (is_flow && flow != nullptr) changes[i] += weighted_values(*flow, step) - own_values;
    if (carried != nullptr && flow != nullptr)
      changes[i] += change_of_velocity(*flow, of, *carried);
    if (!is_flow && transport && transport->faces)
      changes[i] += weighted_values(transport->varied, step) - own_values;
  }
  const std::lock_guard lock(mutex_);
  of_steps_[{is_flow, cell.number}] = std::move(changes);
}

std::vector<double> Responses::sums() const {
  std::vector<double> sums(variations_.size());
  for (const auto& [step, changes] : of_steps_) algebra::add_to(sums, 1, changes);
  return sums;
}

}  // namespace slabflow::estimate
