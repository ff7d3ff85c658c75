#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "slabflow/algebra/constraints.h"
#include "slabflow/algebra/distribution.h"
#include "slabflow/algebra/gmres.h"
#include "slabflow/algebra/umfpack.h"
#include "slabflow/problem/problem.h"

namespace slabflow::algebra {

/// What all systems on one mesh and of one degree have in common.
struct Structure {
  int dim = 2;
  Distribution distribution;
  Constraints constraints;
  std::shared_ptr<const Pattern> pattern, restricted_pattern;
  /// Where the pressures start in a Stokes system; the size of any other.
  int first_pressure = 0;
  bool saddle_point = false;
  /// Whether the pressure is only determined up to a constant.
  bool floating_pressure = false;
  /// If so, each pressure basis function's share of the domain's volume.
  Vector pressure_shares;
  std::unique_ptr<const Analysis> analysis;
};

/// The operators of the Stokes preconditioner that are not blocks of the system.
struct PressureOperators {
  Sparse mass, laplacian;
  double viscosity = 1;
};

/// The matrix of one dG step of unit length: the sum over samples in time of
/// rate (x) mass + length * value (x) stiffness.
struct StepMatrix {
  struct Sample {
    Dense rate, value;
    Sparse mass, stiffness;
    /// Its weight in the mean over the step.
    double weight = 0;
  };
  std::vector<Sample> samples;
  /// The sums over the samples.
  Dense rate, value;
};

struct SolverOptions {
  problem::Solver settings;
  /// The relative residual at which iterations stop, unless the settings give one.
  double tolerance = 1e-10;
  std::function<void(const std::string&)> note;
};

/// Solves the system of one dG step. It chooses a method by the system's size and stiffness, and
/// falls back to a stronger one if an iteration fails. Collective.
class StepSolver {
 public:
  /// `length` need only be close to the lengths given to solve(). `pressure_operators` is called
  /// here or never.
  StepSolver(std::shared_ptr<const Structure> structure, StepMatrix matrix, double length,
             SolverOptions options, const std::function<PressureOperators()>& pressure_operators);

  struct Result {
    Vector solution;
    /// right side - matrix * solution, in the fixed directions.
    Vector reaction;
    int iterations = 0;
  };

  bool gains_from_guess() const { return methods_.front() != Method::direct; }

  /// `start` has the prescribed values in the fixed directions, and zero in the others. `guess`
  /// may be empty. Throws RunError.
  Result solve(double length, const Vector& right_side, Vector start, const Vector& guess) const;

 private:
  enum class Method { incomplete, multigrid, direct };

  std::pair<Sparse, Sparse> frozen_matrices() const;
  std::vector<Method> choose_methods(const Sparse& mass, const Sparse& stiffness) const;
  LinearMap make_preconditioner(Method method, const Sparse& mass, const Sparse& stiffness) const;
  const LinearMap& preconditioner(std::size_t choice) const;
  void weigh_residuals(const Sparse& mass, const Sparse& stiffness);
  void remove_net_flux(Vector& residual) const;
  void remove_mean_pressure(Vector& solution) const;

  std::shared_ptr<const Structure> structure_;
  StepMatrix matrix_;
  SolverOptions options_;
  int layers_;
  /// The frozen step is value_ (D (x) M + 1 (x) A), with D = rate_.
  Dense rate_, inverse_value_;
  std::optional<PressureOperators> pressure_operators_;
  double continuity_weight_ = 1;
  Vector weights_;
  std::vector<Method> methods_;
  mutable std::array<threads::Once, 3> made_;
  mutable std::array<LinearMap, 3> preconditioners_;
};

}  // namespace slabflow::algebra
