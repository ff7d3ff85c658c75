#include "slabflow/estimate/noise.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "slabflow/algebra/levels.h"
#include "slabflow/estimate/residual_terms.h"
#include "slabflow/mesh/region.h"
#include "slabflow/support/ranks.h"

namespace slabflow::estimate {

double noise_of_solve(const slab::Sweeper& sweeper, const slab::DualStep& step,
                      const slab::DualData& data) {
  const slab::Equation& equation = step.of.equation;
  const slab::Step& time_cell = step.of.step;
  const slab::Order& order = equation.order;
  const int n_time_nodes = order.time + 1;
  const auto primal = sweeper.discretisation(time_cell.mesh(), order.space);
  const SystemDoFs& dofs = primal->dofs;

  // With the solve's own quadrature and test functions, exact arithmetic would give zero.
  const auto integrands = equation.integrands(time_cell, true);
  Vector left_over =
      dofs.sum(residual({equation, time_cell, *integrands}, order, equation.accuracy(order)));
  // A closed part's net flux is an error of the boundary values, and no noise.
  remove_net_flux(*primal->structure, n_time_nodes, left_over);
  Vector dual = dofs.values(less_tested_part(equation.with_order(step.dual, order), step, data));
  algebra::add_to(dual, -1, primal->structure->constraints.fixed_part(dual, n_time_nodes));
  std::vector<double> effects(time_cell.mesh()->size());
  dofs.share(left_over, dual, n_time_nodes, 1, effects);

  // Where rounding made the residual, it spoils this sum too: allow for three standard deviations.
  // But the fluxes that rounding drives between cells cancel exactly, however large they are, and
  // the sum then lies far below that.
  double squares = 0;
  for (const double effect : effects) squares += effect * effect;
  const double sum = std::abs(total(effects));
  return sum + std::min(3 * std::sqrt(ranks::sum(squares)), 30 * sum);
}

double noise_of_break_times(const std::vector<double>& break_times, const slab::DualStep& step,
                            const std::vector<Input>& inputs) {
  // The few operations of a formula that decide on a switch.
  constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
  const slab::Step& cell = step.of.step;
  double shift = 0;
  for (const double time : {cell.start, cell.end})
    if (std::binary_search(break_times.begin(), break_times.end(), time)) shift += rounding * time;
  if (shift == 0) return 0;

  // Each side of a jump counts in its own step, with the solution and the dual that belong to it.
  const Search search = step.of.equation.fine_accuracy(0).data;
  std::vector<double> effects(cell.mesh()->size());
  for (const Input& input : inputs) {
    if (input.instant != nullptr || !input.datum->varies_in_time()) continue;
    for_regions(input, step, [&](const Region& region) {
      const Samples mean = input.datum->sample(region, cell.times(gauss(1)), search);
      Values square;
      for (int c = 0; c < input.datum->components(); ++c)
        square.add_product(mean(c, 0), mean(c, 0));
      if (square.is_zero()) return;
      region.add_integrals(size_of_factor(input.factor, 0, region, gauss(1)) * square_root(square),
                           shift, effects);
    });
  }
  return total(effects);
}

}  // namespace slabflow::estimate
