#pragma once

#include <memory>
#include <optional>
#include <string>

#include "slabflow/slab/step_solvers.h"

namespace slabflow::slab {

/// Newton's method has not converged on a slab. It is thrown on all ranks.
class NewtonFailure : public RunError {
 public:
  NewtonFailure(const std::string& message, const Slab& on) : RunError(message), slab(&on) {}
  const Slab* slab;
};

/// Solves the steps of a nonlinear equation, one after the other. A derivative serves for as long
/// as the corrections shrink well, also on later steps. All calls are collective.
class Newton {
 public:
  /// It refers to the equation and the reporter.
  Newton(const Equation& equation, const problem::Solver& settings, const Reporter& reporter);

  /// Tries damped steps from each first guess, and then continues in pseudo-time. The result counts
  /// the steps of the longest linear solve. Throws NewtonFailure.
  algebra::StepResult solve(const Step& step, const Discretisation& on,
                            const Vector& boundary_values);

 private:
  class System;

  /// Both move `x`, and give a result if they converge.
  std::optional<algebra::StepResult> iterate(System& system, Vector& x, int most_derivatives);
  std::optional<algebra::StepResult> settle(System& system, Vector& x);

  const Equation& equation_;
  const Reporter& reporter_;
  problem::Solver settings_;
  double tolerance_;
  /// The last derivative, and the mesh and length that it is for.
  std::shared_ptr<const algebra::StepSolver> derivative_;
  std::pair<std::uint64_t, double> derivative_key_{};
};

}  // namespace slabflow::slab
