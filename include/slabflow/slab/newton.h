#pragma once

#include <functional>

#include "slabflow/algebra/step_solver.h"
#include "slabflow/slab/discretisation.h"

namespace slabflow::slab {

/// The equations of one time cell. Both calls are collective.
struct NonlinearSystem {
  /// Makes `x` the state, and gives the residual there.
  std::function<Vector(const Vector& x)> residual_at;
  /// Solves the derivative at the state for a right side, with zero boundary values.
  std::function<algebra::StepSolver::Result(const Vector& right_side)> solve_derivative;
};

/// Newton's method from `start`, which has the boundary values. A step is halved until it lowers
/// the residual. The result counts the steps of all linear solves. Collective; throws RunError.
algebra::StepSolver::Result solve_by_newton(const Equation& equation, const Discretisation& on,
                                            const NonlinearSystem& system, Vector start);

}  // namespace slabflow::slab
