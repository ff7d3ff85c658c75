#include "slabflow/estimate/residual_terms.h"

#include "slabflow/slab/boundary_values.h"
#include "slabflow/support/assertion.h"

namespace slabflow::estimate {

using slab::Function;
using slab::Vector;

namespace {

/// `values` in the free directions, and `fixed` (empty for zero) in the others.
Vector with_fixed_part(const slab::Discretisation& discretisation, Vector values, Vector fixed,
                       int layers) {
  SLABFLOW_ASSERT(fixed.empty() || fixed.size() == values.size());
  fixed.resize(values.size());
  algebra::add_to(fixed, -1, values);
  algebra::add_to(values, 1, discretisation.structure->constraints.fixed_part(fixed, layers));
  return values;
}

}  // namespace

Function interpolated_dual(const slab::Discretisation& primal, const slab::DualStep& step,
                           const slab::DualData& data) {
  const slab::Equation& equation = step.of.equation;
  const int time_degree = equation.order.time + 1;
  const Vector values =
      primal.layout.values(equation.with_order(step.dual, {equation.order.space, time_degree}));
  const Vector fixed = data.boundary_values
                           ? data.boundary_values(step.of.step, primal.layout, time_degree)
                           : Vector();
  return primal.layout.expand(with_fixed_part(primal, values, fixed, time_degree + 1),
                              time_degree + 1);
}

Function less_tested_part(Function interpolant, const slab::DualStep& step,
                          const slab::DualData& data) {
  const Function part = data.tested_part ? data.tested_part(step.of.step) : Function();
  if (!part.empty())
    add_to(interpolant, -1, with_time_degree(part, interpolant.front().layers - 1));
  return interpolant;
}

void add_interpolant_terms(const Function& coarse, const Function& fine,
                           const Function& interpolant, slab::Indicators& indicators) {
  SLABFLOW_ASSERT(coarse.size() == fine.size());
  indicators.time += product(coarse, interpolant);
  Function change;
  for (std::size_t c = 0; c < fine.size(); ++c)
    change.push_back(restrict_covector(fine[c], *coarse[c].nodes));
  add_to(change, -1, coarse);
  algebra::add_to(indicators.cells, 1, cell_products(change, interpolant));
}

void add_shared(const slab::Layout& layout, const Function& covector, const Function& weight,
                double factor, slab::Indicators& indicators) {
  const Vector sums = layout.sum(covector);
  layout.share(sums, layout.values(weight), weight.front().layers, factor, indicators.cells);
}

void add_dirichlet_term(const slab::Discretisation& primal, const slab::DualStep& step,
                        const Vector& reaction, double factor, slab::Indicators& indicators) {
  const slab::Equation& equation = step.of.equation;
  const slab::Layout& layout = step.discretisation.layout;
  const slab::Order enriched{layout.space(0).degree, equation.order.time + 1};
  const int layers = enriched.time + 1;
  const auto datum = [&](const slab::Layout& on, const slab::Accuracy& accuracy) {
    return prescribed_values(equation, on, step.of.step, enriched.time, accuracy.data);
  };
  const auto embedded = [&](const Function& function) {
    return layout.values(equation.with_order(function, enriched));
  };

  const Function solution = with_time_degree(step.of.step.solution(), enriched.time);
  const Vector primal_datum = datum(primal.layout, equation.accuracy_fine_in_time());
  const Vector exact_in_time = embedded(primal.layout.expand(
      with_fixed_part(primal, primal.layout.values(solution), primal_datum, layers), layers));

  Vector in_time = exact_in_time;
  algebra::add_to(in_time, -1, embedded(solution));
  std::vector<double> shares(indicators.cells.size());
  layout.share(reaction, in_time, layers, factor, shares);
  indicators.time += slab::total(shares);

  Vector in_space = datum(layout, equation.fine_accuracy(0));
  algebra::add_to(in_space, -1, exact_in_time);
  layout.share(reaction, in_space, layers, factor, indicators.cells);
}

}  // namespace slabflow::estimate
