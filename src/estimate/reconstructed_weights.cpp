#include <algorithm>
#include <cmath>

#include "slabflow/algebra/gmres.h"
#include "slabflow/estimate/reconstruction.h"
#include "slabflow/estimate/residual_terms.h"
#include "slabflow/estimate/weights.h"
#include "slabflow/field/transfer.h"
#include "slabflow/support/assertion.h"

namespace slabflow::estimate {
namespace {

using slab::Accuracy;
using slab::DualData;
using slab::DualStep;
using slab::Order;
using slab::StepEquation;

/// The function, zero where values are prescribed, whose L2 products are the covector's values.
BlockField riesz_representative(const slab::Discretisation& on, const BlockField& covector) {
  SLABFLOW_ASSERT(covector.size() == 1 && covector.front().n_time_nodes == 1);
  const SystemDoFs& dofs = on.dofs;
  const algebra::Constraints& constraints = on.structure->constraints;
  const auto mass = [&](const Vector& x) {
    const Field given = dofs.expand(x, 1).front();
    Field tested(given.mesh, *given.nodes, 1);
    for_cells(*given.mesh, gauss(given.degree() + 2), [&](const Region& region) {
      add_tested(Evaluator(given, region).value(0), region, tested);
    });
    return dofs.sum({tested});
  };
  const Vector lumped = mass(Vector(dofs.size(), 1));
  Vector weights(lumped.size());
  for (int i = 0; i < dofs.size(); ++i)
    weights[i] = dofs.distribution().owned[i] != 0 ? 1 / std::abs(lumped[i]) : 0;
  const auto by_lumped = [&](Vector x) {
    for (std::size_t i = 0; i < x.size(); ++i) x[i] /= std::abs(lumped[i]);
    return x;
  };
  const Vector right_side = constraints.restrict(dofs.sum(covector), 1);
  Vector solution;
  algebra::gmres([&](const Vector& x) { return constraints.restrict(mass(x), 1); }, by_lumped,
                 right_side, weights, 1e-10 * algebra::weighted_norm(right_side, weights), 200,
                 solution);
  return dofs.expand(solution, 1);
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
    const BlockField restricted = interpolated_dual(*primal, step, data);
    const auto of_solve = equation_.integrands(cell, true);
    const BlockField coarse =
        residual({equation_, cell, *of_solve}, {p, r + 1}, equation_.accuracy_fine_in_time());
    const BlockField fine = residual(plain, enriched, equation_.fine_accuracy(dual_degree_));
    add_interpolant_terms(coarse, fine, restricted, indicators);

    const BlockField adjoint =
        dual_residual(step.of, step.later, step.dual, step.later_dual, enriched, data);
    const BlockField solution_weight =
        temporal_weight(cell.solution(), value_before(equation_, cell), points_, Direction::primal);
    indicators.time += product(coarse, dual_weight(*primal, step, data)) / 2 +
                       product(adjoint, equation_.with_order(solution_weight, enriched)) / 2;

    const SystemDoFs& dofs = step.discretisation.dofs;
    add_shared(dofs, fine,
               difference(equation_.with_order(step.dual, enriched),
                          equation_.with_order(restricted, enriched)),
               is_symmetric_ ? 0.5 : 1, indicators);
    if (is_symmetric_)
      add_patch_term(plain, step, with_time_degree(restricted, r), data, indicators);
    add_dirichlet_term(
        *primal, step,
        step.discretisation.structure->constraints.fixed_part(dofs.sum(adjoint), r + 2), 0.5,
        indicators);
    return indicators;
  }

 private:
  /// J(phi) - A(phi, z) for phi in a space of that order.
  BlockField dual_residual(const StepEquation& of, const StepEquation* later,
                           const BlockField& dual, const BlockField* later_dual, const Order& order,
                           const DualData& data) const {
    const Accuracy accuracy = equation_.accuracy({std::max(order.space, dual_degree_), order.time});
    BlockField covector = equation_.zero_function(of.step.mesh(), order);
    data.add_derivative(of.step, covector);
    if (later != nullptr) slab::add_dual_jump(dual_jump(*later, accuracy, *later_dual), covector);
    add_form(of, accuracy, Direction::dual, -1, dual, covector);
    return covector;
  }

  /// E R z - R z, with the goal's final datum as the value after T.
  BlockField dual_weight(const slab::Discretisation& primal, const DualStep& step,
                         const DualData& data) const {
    const SystemDoFs& dofs = primal.dofs;
    const Order steady{equation_.order.space, 0};
    BlockField after = equation_.zero_function(dofs.mesh(), steady);
    if (step.later != nullptr) {
      after.front() = transfer(restricted_dual(*step.later, at_time(*step.later_dual, 0)).front(),
                               dofs.mesh(), *after.front().nodes, Mapping::interpolate);
    } else if (data.is_final) {
      data.add_derivative(step.of.step, after);
      after = riesz_representative(primal, after);
    }
    const BlockField weight =
        temporal_weight(restricted_dual(step.of, step.dual), after, points_, Direction::dual);
    const int n_time_nodes = weight.front().n_time_nodes;
    return dofs.expand(primal.structure->constraints.restrict(dofs.values(weight), n_time_nodes),
                       n_time_nodes);
  }

  BlockField restricted_dual(const StepEquation& of, const BlockField& dual) const {
    const int degree = equation_.order.space;
    return SystemDoFs(of.step.mesh(), {degree})
        .conforming({interpolate(dual.front(), element_nodes(degree))});
  }

  void add_patch_term(const StepEquation& plain, const DualStep& step, const BlockField& restricted,
                      const DualData& data, slab::Indicators& indicators) const {
    const Order doubled{2 * equation_.order.space, equation_.order.time};
    BlockField covector;
    if (step.later != nullptr) {
      const auto galerkin = equation_.integrands(step.later->step, false);
      const StepEquation later{equation_, step.later->step, *galerkin};
      const BlockField later_dual = restricted_dual(later, *step.later_dual);
      covector = dual_residual(plain, &later, restricted, &later_dual, doubled, data);
    } else {
      covector = dual_residual(plain, nullptr, restricted, nullptr, doubled, data);
    }
    add_shared(SystemDoFs(plain.step.mesh(), {doubled.space}), covector,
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
