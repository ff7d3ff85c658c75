#include <algorithm>
#include <cmath>

#include "slabflow/algebra/gmres.h"
#include "slabflow/estimate/reconstruction.h"
#include "slabflow/estimate/residual_terms.h"
#include "slabflow/estimate/weights.h"
#include "slabflow/slab/transfer.h"
#include "slabflow/support/assertion.h"

namespace slabflow::estimate {
namespace {

using slab::Accuracy;
using slab::Direction;
using slab::DualData;
using slab::DualStep;
using slab::Function;
using slab::Order;
using slab::StepEquation;
using slab::Vector;

/// The function, zero where values are prescribed, whose L2 products are the covector's values.
Function riesz_representative(const slab::Discretisation& on, const Function& covector) {
  SLABFLOW_ASSERT(covector.size() == 1 && covector.front().layers == 1);
  const slab::Layout& layout = on.layout;
  const algebra::Constraints& constraints = on.structure->constraints;
  const auto mass = [&](const Vector& x) {
    const slab::Field given = layout.expand(x, 1).front();
    slab::Field tested(given.mesh, *given.nodes, 1);
    for_cells(*given.mesh, gauss(given.degree() + 2), [&](const slab::Region& region) {
      add_tested(slab::Evaluator(given, region).value(0), region, tested);
    });
    return layout.sum({tested});
  };
  const Vector lumped = mass(Vector(layout.size(), 1));
  Vector weights(lumped.size());
  for (int i = 0; i < layout.size(); ++i)
    weights[i] = layout.distribution().owned[i] != 0 ? 1 / std::abs(lumped[i]) : 0;
  const auto by_lumped = [&](Vector x) {
    for (std::size_t i = 0; i < x.size(); ++i) x[i] /= std::abs(lumped[i]);
    return x;
  };
  const Vector right_side = constraints.restrict(layout.sum(covector), 1);
  Vector solution;
  algebra::gmres([&](const Vector& x) { return constraints.restrict(mass(x), 1); }, by_lumped,
                 right_side, weights, 1e-10 * algebra::weighted_norm(right_side, weights), 200,
                 solution);
  return layout.expand(solution, 1);
}

/// Half the primal and half the dual residual (Theorem 3.2 of the paper):
///   eta_time  = rho(E R z - R z) / 2 + rho*(z)(E u - u) / 2
///   eta_space = rho(z - R z) / 2 + rho*(R z)(I_2h u - u) / 2 + S(u)(R z)
/// with the Galerkin residuals in space, the quadrature error, and half the Dirichlet term. Unless
/// it is symmetric, eta_space = rho(z - R z) + S(u)(R z).
class ReconstructedWeights : public Weights {
 public:
  ReconstructedWeights(const slab::Sweeper& sweeper, int dual_degree,
                       problem::Adaptivity::Reconstruction points, bool is_symmetric)
      : sweeper_(sweeper),
        equation_(sweeper.equation()),
        dual_degree_(dual_degree),
        points_(points),
        is_symmetric_(is_symmetric) {}

  Order dual_order() const override { return {dual_degree_, equation_.order.time}; }

  slab::Indicators weigh(const DualStep& step, const DualData& data) const override {
    const slab::Step& cell = step.of.step;
    const auto [p, r] = equation_.order;
    const Order enriched{dual_degree_, r + 1};
    const auto primal = sweeper_.discretisation(cell.mesh(), p);
    const auto galerkin = equation_.integrands(cell, false);
    const StepEquation plain{equation_, cell, *galerkin};
    slab::Indicators indicators{std::vector<double>(cell.mesh()->size())};

    // The Galerkin residual at R z is the SUPG term and the quadrature error.
    const Function restricted = interpolated_dual(*primal, step, data);
    const auto of_solve = equation_.integrands(cell, true);
    const Function coarse =
        residual({equation_, cell, *of_solve}, {p, r + 1}, equation_.accuracy_fine_in_time());
    const Function fine = residual(plain, enriched, equation_.fine_accuracy(dual_degree_));
    add_interpolant_terms(coarse, fine, restricted, indicators);

    const Function adjoint =
        dual_residual(step.of, step.later, step.dual, step.later_dual, enriched, data);
    const Function solution_weight =
        temporal_weight(cell.solution(), value_before(equation_, cell), points_, Direction::primal);
    indicators.time += product(coarse, dual_weight(*primal, step, data)) / 2 +
                       product(adjoint, equation_.with_order(solution_weight, enriched)) / 2;

    const slab::Layout& layout = step.discretisation.layout;
    add_shared(layout, fine,
               difference(equation_.with_order(step.dual, enriched),
                          equation_.with_order(restricted, enriched)),
               is_symmetric_ ? 0.5 : 1, indicators);
    if (is_symmetric_)
      add_patch_term(plain, step, with_time_degree(restricted, r), data, indicators);
    add_dirichlet_term(
        *primal, step,
        step.discretisation.structure->constraints.fixed_part(layout.sum(adjoint), r + 2), 0.5,
        indicators);
    return indicators;
  }

 private:
  /// J(phi) - A(phi, z) for phi in a space of that order.
  Function dual_residual(const StepEquation& of, const StepEquation* later, const Function& dual,
                         const Function* later_dual, const Order& order,
                         const DualData& data) const {
    const Accuracy accuracy = equation_.accuracy({std::max(order.space, dual_degree_), order.time});
    Function covector = equation_.zero_function(of.step.mesh(), order);
    data.add_derivative(of.step, covector);
    if (later != nullptr) add_dual_jump(dual_jump(*later, accuracy, *later_dual), covector);
    add_form(of, accuracy, Direction::dual, -1, dual, covector);
    return covector;
  }

  /// E R z - R z, with the goal's final datum as the value after T.
  Function dual_weight(const slab::Discretisation& primal, const DualStep& step,
                       const DualData& data) const {
    const slab::Layout& layout = primal.layout;
    const Order steady{equation_.order.space, 0};
    Function after = equation_.zero_function(layout.mesh(), steady);
    if (step.later != nullptr) {
      after.front() = transfer(restricted_dual(*step.later, at_time(*step.later_dual, 0)).front(),
                               layout.mesh(), *after.front().nodes, slab::Mapping::interpolate);
    } else if (data.is_final) {
      data.add_derivative(step.of.step, after);
      after = riesz_representative(primal, after);
    }
    const Function weight =
        temporal_weight(restricted_dual(step.of, step.dual), after, points_, Direction::dual);
    const int layers = weight.front().layers;
    return layout.expand(primal.structure->constraints.restrict(layout.values(weight), layers),
                         layers);
  }

  Function restricted_dual(const StepEquation& of, const Function& dual) const {
    const int degree = equation_.order.space;
    return slab::Layout(of.step.mesh(), {degree})
        .conforming({interpolate(dual.front(), slab::element_nodes(degree))});
  }

  void add_patch_term(const StepEquation& plain, const DualStep& step, const Function& restricted,
                      const DualData& data, slab::Indicators& indicators) const {
    const Order doubled{2 * equation_.order.space, equation_.order.time};
    Function covector;
    if (step.later != nullptr) {
      const auto galerkin = equation_.integrands(step.later->step, false);
      const StepEquation later{equation_, step.later->step, *galerkin};
      const Function later_dual = restricted_dual(later, *step.later_dual);
      covector = dual_residual(plain, &later, restricted, &later_dual, doubled, data);
    } else {
      covector = dual_residual(plain, nullptr, restricted, nullptr, doubled, data);
    }
    add_shared(slab::Layout(plain.step.mesh(), {doubled.space}), covector,
               spatial_weight(plain.step.solution()), 0.5, indicators);
  }

  const slab::Sweeper& sweeper_;
  const slab::Equation& equation_;
  int dual_degree_;
  problem::Adaptivity::Reconstruction points_;
  bool is_symmetric_;
};

}  // namespace

std::unique_ptr<Weights> make_reconstructed_weights(const slab::Sweeper& sweeper, int dual_degree,
                                                    problem::Adaptivity::Reconstruction points,
                                                    bool is_symmetric) {
  return std::make_unique<ReconstructedWeights>(sweeper, dual_degree, points, is_symmetric);
}

}  // namespace slabflow::estimate
