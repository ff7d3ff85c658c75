#include "slabflow/flow/instability.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "slabflow/algebra/arnoldi.h"
#include "slabflow/flow/kinematics.h"
#include "slabflow/slab/discretisation.h"
#include "slabflow/slab/step_solvers.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::flow {
namespace {

constexpr int fewest_vectors = 30;
constexpr int most_vectors = 90;
constexpr int vectors_at_a_time = 10;
constexpr double tolerance_of_solves = 1e-5;
/// A flow that carries disturbances out as it amplifies them has eigenvalues that only seem to
/// grow. Their residuals stay above this part of their distance from the neutral ones.
constexpr double settled = 0.02;

BlockField mean_over(const slab::Step& step) {
  BlockField mean;
  for (const Field& field : step.solution()) mean.push_back(mean_in_time(field));
  return mean;
}

/// Implicit Euler's steps of a disturbance, which multiply a mode by 1 / (1 - mu length).
class EulerStep {
 public:
  EulerStep(const slab::Sweeper& flow, const slab::Step& around, double length,
            problem::Solver::Type type)
      : equation_(flow.equation()),
        order_{equation_.order.space + 1, 0},
        on_(flow.discretisation(around.mesh(), order_.space)),
        slab_(around.start, around.start + length, around.mesh(), 1),
        step_{&slab_, 0, slab_.start, slab_.end} {
    slab_.solution = {mean_over(around)};
    integrands_ = equation_.enriched_integrands(step_);
    algebra::SolverOptions options{
        {type, tolerance_of_solves}, tolerance_of_solves, nullptr, fewest_vectors};
    options.gives_boundary_residual = false;
    solver_ = make_solver({equation_, step_, *integrands_}, *on_, order_, Direction::primal,
                          options, silent_);
  }

  Vector operator()(const Vector& x) const {
    return solver_->solve(step_.length(), mass_times(x), Vector(x.size()), {}).solution;
  }

  /// For about the kinetic energy.
  Vector weights() const {
    Vector weights = mass_times(Vector(on_->dofs.size(), 1));
    for (std::size_t i = 0; i < weights.size(); ++i)
      weights[i] = on_->dofs.distribution().owned[i] != 0 ? std::abs(weights[i]) : 0;
    return weights;
  }

  Vector noise() const {
    std::minstd_rand random(1 + ranks::self());
    Vector x(on_->dofs.size());
    for (double& entry : x) entry = static_cast<double>(random()) / std::minstd_rand::max() - 0.5;
    on_->dofs.distribution().update_ghosts(x, 1);
    return x;
  }

 private:
  Vector mass_times(const Vector& x) const {
    const BlockField before = on_->dofs.expand(x, 1);
    slab::Step continued = step_;
    continued.before = &before;
    BlockField covector = equation_.zero_function(slab_.mesh, order_);
    add_start_value({equation_, continued, *integrands_}, equation_.accuracy(order_), covector);
    return on_->dofs.sum(covector);
  }

  const slab::Equation& equation_;
  slab::Order order_;
  std::shared_ptr<const slab::Discretisation> on_;
  slab::Slab slab_;
  slab::Step step_;
  slab::Reporter silent_;
  std::unique_ptr<const Integrands> integrands_;
  std::shared_ptr<const algebra::StepSolver> solver_;
};

}  // namespace

double typical_shear(const slab::Step& step) {
  const BlockField v = mean_over(step);
  const Mesh& mesh = *step.mesh();
  const auto integral_of = [&](bool is_squared) {
    return integral(mesh, gauss(v.front().degree() + 1), [&](const Region& region) {
      const Values square = squared_shear(v, region);
      return is_squared ? square : square_root(square);
    });
  };
  const double plain = integral_of(false);
  return plain > 0 ? integral_of(true) / plain : 0;
}

std::vector<std::complex<double>> growth_rates(const slab::Sweeper& flow, const slab::Step& step,
                                               double shear, problem::Solver::Type solver) {
  SLABFLOW_ASSERT(shear > 0 && !flow.equation().is_linear && flow.equation().evolves(0));
  const EulerStep euler(flow, step, 1 / shear, solver);
  algebra::Arnoldi arnoldi(std::cref(euler), euler.weights(), euler(euler(euler.noise())));
  for (int count = 1;; ++count) {
    const bool is_last = !arnoldi.extend() || count == most_vectors;
    if (!is_last && (count < fewest_vectors || count % vectors_at_a_time != 0)) continue;
    std::vector<std::complex<double>> rates;
    bool is_open = false;
    for (const auto& [factor, residual] : arnoldi.eigenvalues()) {
      // The factors of the decaying modes fill this disc.
      const double beyond = std::abs(factor - 0.5) - 0.5;
      if (!(beyond > tolerance_of_solves)) continue;
      if (residual < settled * beyond)
        rates.push_back(shear * (1. - 1. / factor));
      else
        is_open = true;
    }
    if (is_last || !is_open) return rates;
  }
}

}  // namespace slabflow::flow
