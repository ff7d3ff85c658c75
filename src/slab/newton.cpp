#include "slabflow/slab/newton.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "slabflow/support/assertion.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/interrupt.h"
#include "slabflow/support/ranks.h"

namespace slabflow::slab {
namespace {

constexpr int most_steps = 50;
constexpr int most_halvings = 12;
/// After a correction of this relative size, the error is about its square.
constexpr double small_change = 1e-7;
/// A component this far below the largest may be zero but for rounding.
constexpr double negligible = 1e-8;

/// The largest magnitude in each component.
std::vector<double> sizes_of(const SystemDoFs& dofs, int n_time_nodes, const Vector& x) {
  std::vector<double> sizes(dofs.components());
  for (int c = 0; c < dofs.components(); ++c) {
    const std::size_t end = std::size_t(dofs.offset(c + 1)) * n_time_nodes;
    for (std::size_t i = std::size_t(dofs.offset(c)) * n_time_nodes; i < end; ++i)
      sizes[c] = std::max(sizes[c], std::abs(x[i]));
    sizes[c] = ranks::max(sizes[c]);
  }
  return sizes;
}

/// The component that a correction changes most, for its size, and by what share.
std::pair<int, double> largest_change(const SystemDoFs& dofs, int n_time_nodes, const Vector& x,
                                      const Vector& correction) {
  const std::vector<double> sizes = sizes_of(dofs, n_time_nodes, x);
  std::vector<double> changes = sizes_of(dofs, n_time_nodes, correction);
  const double least_size = negligible * *std::max_element(sizes.begin(), sizes.end());
  for (std::size_t c = 0; c < changes.size(); ++c)
    if (changes[c] > 0) changes[c] /= std::max({sizes[c], changes[c], least_size});
  const auto largest = std::max_element(changes.begin(), changes.end());
  return {static_cast<int>(largest - changes.begin()), *largest};
}

double squared_norm(const Discretisation& on, int n_time_nodes, const Vector& residual) {
  Vector squares = on.structure->constraints.restrict(residual, n_time_nodes);
  for (double& entry : squares) entry *= entry;
  return on.dofs.distribution().total(squares, n_time_nodes);
}

/// Moves x along the correction as far as the residual falls, and returns whether it did.
bool descend(const Discretisation& on, int n_time_nodes, const NonlinearSystem& system,
             const Vector& correction, Vector& x, Vector& residual) {
  const double before = squared_norm(on, n_time_nodes, residual);
  for (int halvings = 0; halvings <= most_halvings; ++halvings) {
    Vector trial = x;
    algebra::add_to(trial, std::exp2(-halvings), correction);
    residual = system.residual_at(trial);
    if (squared_norm(on, n_time_nodes, residual) < before) {
      x = std::move(trial);
      return true;
    }
  }
  return false;
}

}  // namespace

algebra::StepSolver::Result solve_by_newton(const Equation& equation, const Discretisation& on,
                                            const NonlinearSystem& system, Vector start) {
  const int n_time_nodes = equation.order.time + 1;
  SLABFLOW_ASSERT(start.size() == std::size_t(on.dofs.size()) * n_time_nodes);
  Vector x = std::move(start);
  Vector residual = system.residual_at(x);
  int iterations = 0;
  for (int step = 1;; ++step) {
    interrupt::check();
    algebra::StepSolver::Result correction = system.solve_derivative(residual);
    iterations += correction.iterations;
    const auto [component, change] = largest_change(on.dofs, n_time_nodes, x, correction.solution);
    if (change <= small_change) {
      algebra::add_to(x, 1, correction.solution);
      return {std::move(x), std::move(correction.boundary_residual), iterations};
    }
    if (step == most_steps || !descend(on, n_time_nodes, system, correction.solution, x, residual))
      throw RunError(fmt::format(
          "Newton's method did not converge: its step {} would change {} by {:.1e} of its size",
          step, equation.components[component].name, change));
  }
}

}  // namespace slabflow::slab
