#include "slabflow/estimate/responses.h"

#include <optional>

#include "slabflow/algebra/levels.h"
#include "slabflow/estimate/residual_terms.h"
#include "slabflow/slab/boundary_values.h"
#include "slabflow/support/phases.h"

namespace slabflow::estimate {
namespace {

/// The dual as a test function of the solve. A goal's own value holds the rest of it.
BlockField free_dual(const slab::Discretisation& primal, const slab::DualStep& step,
                     const slab::DualData& data) {
  const slab::Equation& equation = step.of.equation;
  const int n_time_nodes = equation.order.time + 1;
  Vector dual = primal.dofs.values(
      less_tested_part(equation.with_order(step.dual, equation.order), step, data));
  algebra::add_to(dual, -1, primal.structure->constraints.fixed_part(dual, n_time_nodes));
  remove_mean_multiplier(*primal.structure, n_time_nodes, dual);
  return primal.dofs.expand(dual, n_time_nodes);
}

/// The part of the residual that does not hold the solution.
double weighted_data(const slab::StepEquation& of, const BlockField& dual) {
  const slab::Accuracy accuracy = of.equation.accuracy(of.equation.order);
  BlockField covector = zero_like(dual);
  add_data(of, accuracy, covector);
  if (of.step.before == nullptr) add_start_value(of, accuracy, covector);
  return product(covector, dual);
}

double weighted_residual(const slab::StepEquation& of, const BlockField& dual) {
  const slab::Order& order = of.equation.order;
  return product(residual(of, order, of.equation.accuracy(order)), dual);
}

double weighted_values(const slab::Equation& equation, const slab::DualStep& step) {
  const SystemDoFs& dofs = step.discretisation.dofs;
  const int n_time_nodes = step.dual.front().n_time_nodes;
  const Vector values = prescribed_values(equation, dofs, step.of.step, n_time_nodes - 1,
                                          equation.accuracy(equation.order).data);
  std::vector<double> shares(dofs.mesh()->size());
  dofs.share(step.boundary_residual, values, n_time_nodes, 1, shares);
  return total(shares);
}

}  // namespace

void Responses::add_step(const slab::Sweeper& sweeper, const slab::DualStep& step,
                         const slab::DualData& data) {
  const Phase phase("sensitivities");
  const slab::Equation& equation = step.of.equation;
  const slab::Step& cell = step.of.step;
  const bool is_flow = equation.has_multiplier();
  const BlockField dual =
      free_dual(*sweeper.discretisation(cell.mesh(), equation.order.space), step, data);
  const auto integrands = equation.integrands(cell, true);
  const slab::StepEquation own{equation, cell, *integrands};
  const double of_values = weighted_values(equation, step);
  std::optional<double> of_data;
  std::optional<double> of_residual;

  std::vector<double> changes(variations_.size());
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const slab::Equation* varied = is_flow ? variations_[i].flow : variations_[i].transport;
    if (varied == nullptr) continue;
    changes[i] = weighted_values(*varied, step) - of_values;
    if (is_flow || variations_[i].has_other_coefficients) {
      if (!of_residual) of_residual = weighted_residual(own, dual);
      changes[i] +=
          weighted_residual({*varied, cell, *varied->integrands(cell, true)}, dual) - *of_residual;
    } else {
      if (!of_data) of_data = weighted_data(own, dual);
      changes[i] += weighted_data({*varied, cell, *integrands}, dual) - *of_data;
    }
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
