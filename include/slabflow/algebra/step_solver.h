#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "slabflow/algebra/preconditioners.h"
#include "slabflow/support/threads.h"

namespace slabflow::algebra {

struct SolverOptions {
  problem::Solver settings;
  /// The relative residual at which iterations stop, unless the settings give one.
  double tolerance = 1e-10;
  std::function<void(const std::string&)> note;
};

/// Solves the system of one dG step by GMRES, with an inverse of the frozen step as preconditioner.
/// If an iteration fails, it falls back to a stronger method. Collective.
class StepSolver {
 public:
  /// `length` need only be close to the lengths given to solve(). `auxiliaries` is called here or
  /// never.
  StepSolver(StepMatrix matrix, double length, SolverOptions options,
             const std::function<Auxiliaries()>& auxiliaries);

  struct Result {
    Vector solution;
    /// right side - matrix * solution, in the fixed directions.
    Vector reaction;
    int iterations = 0;
  };

  bool gains_from_guess() const { return !is_direct(methods_.front()); }

  /// `start` has the prescribed values in the fixed directions, and zero in the others. `guess`
  /// may be empty. Throws RunError.
  Result solve(double length, const Vector& right_side, Vector start, const Vector& guess) const;

 private:
  const LinearMap& preconditioner(std::size_t choice) const;
  /// The correction in the free directions, by the first method that reaches the tolerance.
  Iteration correct(const LinearMap& matrix, const Vector& residual, double scale,
                    Vector& correction) const;

  StepMatrix matrix_;
  SolverOptions options_;
  double length_;
  int layers_;
  /// The inverse of the mass matrix in time.
  Dense inverse_value_;
  Vector weights_;
  std::vector<Method> methods_;
  mutable std::array<threads::Once, 4> made_;
  mutable std::array<LinearMap, 4> preconditioners_;
};

}  // namespace slabflow::algebra
