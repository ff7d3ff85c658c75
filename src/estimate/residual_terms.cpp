#include "slabflow/estimate/residual_terms.h"

#include "slabflow/algebra/levels.h"
#include "slabflow/slab/boundary_values.h"
#include "slabflow/support/assertion.h"

namespace slabflow::estimate {

Vector with_fixed_part(const slab::Discretisation& discretisation, Vector values, Vector fixed,
                       int n_time_nodes) {
  SLABFLOW_ASSERT(fixed.empty() || fixed.size() == values.size());
  fixed.resize(values.size());
  algebra::add_to(fixed, -1, values);
  algebra::add_to(values, 1, discretisation.structure->constraints.fixed_part(fixed, n_time_nodes));
  return values;
}

BlockField interpolated_dual(const slab::Discretisation& primal, const slab::DualStep& step,
                             const slab::DualData& data) {
  const slab::Equation& equation = step.of.equation;
  const int time_degree = equation.enriched_time_degree();
  Vector values =
      primal.dofs.values(equation.with_order(step.dual, {equation.order.space, time_degree}));
  // In a closed part, the solve leaves the net flux of its boundary values as a constant residual.
  remove_mean_multiplier(*primal.structure, time_degree + 1, values);
  const Vector fixed = data.boundary_values
                           ? data.boundary_values(step.of.step, primal.dofs, time_degree)
                           : Vector();
  return primal.dofs.expand(with_fixed_part(primal, values, fixed, time_degree + 1),
                            time_degree + 1);
}

BlockField less_tested_part(BlockField interpolant, const slab::DualStep& step,
                            const slab::DualData& data) {
  const BlockField part = data.tested_part ? data.tested_part(step.of.step) : BlockField();
  if (!part.empty())
    add_to(interpolant, -1, with_time_degree(part, interpolant.front().n_time_nodes - 1));
  return interpolant;
}

void add_interpolant_terms(const BlockField& coarse, const BlockField& fine,
                           const BlockField& interpolant, slab::Indicators& indicators) {
  SLABFLOW_ASSERT(coarse.size() == fine.size());
  indicators.time += product(coarse, interpolant);
  BlockField change;
  for (std::size_t c = 0; c < fine.size(); ++c)
    change.push_back(restrict_covector(fine[c], *coarse[c].nodes));
  add_to(change, -1, coarse);
  algebra::add_to(indicators.cells, 1, cell_products(change, interpolant));
}

void add_shared(const SystemDoFs& dofs, const BlockField& covector, const BlockField& weight,
                double factor, slab::Indicators& indicators) {
  const Vector sums = dofs.sum(covector);
  dofs.share(sums, dofs.values(weight), weight.front().n_time_nodes, factor, indicators.cells);
}

void add_dirichlet_term(const slab::Discretisation& primal, const slab::DualStep& step,
                        const Vector& boundary_residual, double factor,
                        slab::Indicators& indicators) {
  const slab::Equation& equation = step.of.equation;
  const SystemDoFs& dofs = step.discretisation.dofs;
  const slab::Order enriched{dofs.space(0).degree, equation.enriched_time_degree()};
  const int n_time_nodes = enriched.time + 1;
  const auto datum = [&](const SystemDoFs& on, const slab::Accuracy& accuracy) {
    return prescribed_values(equation, on, step.of.step, enriched.time, accuracy.data);
  };
  const auto embedded = [&](const BlockField& function) {
    return dofs.values(equation.with_order(function, enriched));
  };

  const BlockField solution = with_time_degree(step.of.step.solution(), enriched.time);
  const Vector primal_datum = datum(primal.dofs, equation.accuracy_fine_in_time());
  const Vector exact_in_time = embedded(primal.dofs.expand(
      with_fixed_part(primal, primal.dofs.values(solution), primal_datum, n_time_nodes),
      n_time_nodes));

  Vector in_time = exact_in_time;
  algebra::add_to(in_time, -1, embedded(solution));
  std::vector<double> shares(indicators.cells.size());
  dofs.share(boundary_residual, in_time, n_time_nodes, factor, shares);
  indicators.time += total(shares);

  Vector in_space = datum(dofs, equation.fine_accuracy(0));
  algebra::add_to(in_space, -1, exact_in_time);
  dofs.share(boundary_residual, in_space, n_time_nodes, factor, indicators.cells);
}

}  // namespace slabflow::estimate
