#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "slabflow/algebra/levels.h"
#include "slabflow/algebra/preconditioners.h"
#include "slabflow/algebra/residual_measure.h"
#include "slabflow/support/threads.h"

namespace slabflow::algebra {

struct SolverOptions {
  problem::Solver settings;
  /// The relative residual at which iterations stop, unless the settings give one.
  double tolerance = 1e-10;
  std::function<void(const std::string&)> note;
  /// About how many solves the solver will serve.
  int solves = 1;
  /// See Auxiliaries.
  bool is_convective = false;
  /// Whether the fluxes must have their digits even where the solution is nearly constant.
  bool always_refines = false;
  /// If not, the result has none, which saves a product.
  bool gives_boundary_residual = true;
  /// If set, it is the system's matrix. The assembled one may then lack terms: it only serves to
  /// set up multigrid, and no other method is tried.
  LinearMap product{};
};

/// Solves the system of one dG step by GMRES, with an inverse of the frozen step as preconditioner.
/// If an iteration fails, it falls back to a stronger method. Collective.
class StepSolver {
 public:
  /// `length` need only be close to the lengths given to solve(). `auxiliaries` is called here or
  /// never.
  StepSolver(StepMatrix matrix, double length, SolverOptions options,
             const std::function<Auxiliaries()>& auxiliaries);

  using Result = StepResult;

  bool gains_from_guess() const { return !is_direct(methods_.front()); }

  /// `start` has the prescribed values in the fixed directions, and zero in the others. `guess`
  /// may be empty. `accurate` is the matrix again, but without the rounding of its entries, so
  /// that a constant has no gradient; it serves where that rounding matters. Throws RunError.
  Result solve(double length, const Vector& right_side, Vector start, const Vector& guess,
               const LinearMap& accurate = nullptr) const;

  /// Whether rounding in the products with `x` can explain a residual.
  bool is_rounding(const Vector& residual, const Vector& x) const;

 private:
  /// A residual's norm to start from, and what rounding leaves of it.
  struct Scale {
    double norm = 0;
    double rounding = 0;
  };

  const LinearMap& preconditioner(std::size_t choice) const;
  Vector times(double length, const Vector& x) const;
  Vector residual_of(double length, const Vector& right_side, const Vector& x) const;
  Vector free_part(const Vector& residual) const;
  /// The constant that, in all free directions, leaves the least of a residual.
  double best_level(const Vector& residual) const;
  /// Improves `start` by that constant or by the guess, and gives its residual.
  Scale choose_start(double length, const Vector& right_side, const Vector& guess, Vector& start,
                     Vector& residual) const;
  /// The correction, by the first method that reaches the tolerance or rounding. Counts its steps.
  Vector correct(double length, const Vector& residual, double tolerance, const Scale& scale,
                 int& iterations) const;
  /// One round of iterative refinement with the accurate matrix. It leaves the whole residual in
  /// the boundary residual.
  void improve(double length, const Vector& right_side, const LinearMap& accurate,
               Result& result) const;
  /// Whether such rounds remove the error that rounding can cause.
  bool can_improve(double length, const LinearMap& accurate) const;
  void refine(double length, const Vector& right_side, const LinearMap& accurate,
              Result& result) const;
  double tolerance() const { return options_.settings.tolerance.value_or(options_.tolerance); }

  StepMatrix matrix_;
  SolverOptions options_;
  double length_;
  int n_time_nodes_;
  /// The inverse of the mass matrix in time.
  Dense inverse_value_;
  ResidualMeasure measure_;
  /// The matrix times one in all free directions; empty for a saddle point.
  Vector level_response_;
  std::vector<Method> methods_;
  /// The iterations after which a factorisation would have been cheaper; 0 if it never is.
  int patience_ = 0;
  mutable std::array<threads::Once, 4> made_;
  mutable std::array<LinearMap, 4> preconditioners_;
  mutable threads::Once balanced_;
  mutable Balance balance_;
  mutable bool can_improve_ = true;
};

}  // namespace slabflow::algebra
