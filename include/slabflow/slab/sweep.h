#pragma once

#include <functional>
#include <memory>
#include <string>
#include <tuple>

#include "slabflow/algebra/levels.h"
#include "slabflow/problem/problem.h"
#include "slabflow/slab/discretisation.h"
#include "slabflow/slab/weak_form.h"
#include "slabflow/support/bounded_cache.h"

namespace slabflow::algebra {
class StepSolver;
}

namespace slabflow::slab {

/// Where a sweep reports to, from any thread; see adapt::Observer.
struct Reporter {
  std::function<void(const std::string& phase, std::size_t done, std::size_t total)> progress =
      [](const std::string&, std::size_t, std::size_t) {};
  std::function<void(const std::string&)> note = [](const std::string&) {};
  std::function<void(const std::string& topic, const std::string& message)> warn =
      [](const std::string&, const std::string&) {};
};

/// The right side and the boundary values of a dual problem. Both are collective.
struct DualData {
  /// Adds J'(phi) on a step to a covector.
  std::function<void(const Step&, BlockField&)> add_derivative;
  /// Empty for zero.
  std::function<Vector(const Step&, const SystemDoFs&, int time_degree)> boundary_values;
  /// Whether J reads the solution at T alone.
  bool is_final = false;
  /// See goal::Goal::tested_part; may be null.
  std::function<BlockField(const Step&)> tested_part{};
};

/// One step of a dual problem, solved.
struct DualStep {
  StepEquation of;
  const Discretisation& discretisation;
  const BlockField& dual;
  /// J(phi_i) - A(phi_i, z) in the fixed directions.
  const Vector& boundary_residual;
  /// The step after this one and its dual; null at T.
  const StepEquation* later;
  const BlockField* later_dual;
};

/// Runs for several steps at once, and returns what must be done in order, latest step first.
using DualVisitor = std::function<std::function<void()>(const DualStep&)>;

/// One of several problems with the same matrix, on one step.
struct LinearProblem {
  /// Without the value that the step starts from. If it is empty, the problem is left out.
  BlockField right_side;
  /// Empty for zero.
  Vector boundary_values;
  /// Once it is solved. The residual is that in the fixed directions.
  BlockField solution{};
  Vector boundary_residual{};
};
using LinearProblems = std::vector<LinearProblem>;

/// Both run for several steps at once, and are collective.
struct LinearisedData {
  std::function<LinearProblems(const StepEquation&, const Discretisation&)> pose;
  std::function<void(const StepEquation&, const Discretisation&, const LinearProblems&)> visit;
};

/// Marches an equation through its slabs. Assembly, factorisation and estimation run ahead on
/// threads; only the solves wait for each other. All calls are collective.
class Sweeper {
 public:
  Sweeper(const Equation& equation, problem::Solver settings, Reporter reporter);

  const Equation& equation() const { return equation_; }
  /// It follows from the forms, so a system must have been solved.
  std::shared_ptr<const Discretisation> discretisation(const MeshPtr& mesh, int degree) const;

  /// Solves forwards, from the first slab whose mesh or inputs have changed. After a NewtonFailure
  /// (newton.h), the slabs may be changed and solved again.
  void solve(Slabs& slabs) const;
  /// Solves the transposed derivative at that solution backwards in a space of the given order, and
  /// drops each step once visited.
  void solve_dual(Slabs& slabs, const Order& order, const DualData& data,
                  const DualVisitor& visit) const;
  /// Solves the derivative at that solution forwards from zero, in a space of the given order.
  void solve_linearised(Slabs& slabs, const Order& order, const LinearisedData& data) const;
  /// Solves one step of a linear equation for a right side, with zero boundary values.
  BlockField solve_alone(const Step& step, const Order& order, BlockField right_side) const;

 private:
  struct Work;
  /// All that a solver depends on.
  struct SolverKey {
    std::uint64_t mesh;
    int degree, time_degree;
    Direction direction;
    double length;
    std::uint64_t coefficients;
    int solves = 1;

    auto tied() const {
      return std::tie(mesh, degree, time_degree, direction, length, coefficients, solves);
    }
    bool operator<(const SolverKey& other) const { return tied() < other.tied(); }
  };
  using Solvers = BoundedCache<SolverKey, const algebra::StepSolver>;

  bool is_for_solution(const Order& order, Direction direction) const;
  std::shared_ptr<Work> prepare(const Step& step, const Order& order, Direction direction) const;
  std::shared_ptr<const algebra::StepSolver> solver_of(const Work& work, const Order& order,
                                                       Direction direction) const;
  algebra::StepResult solve_step(Work& work, const Order& order, Direction direction,
                                 const BlockField* neighbour) const;
  void solve_by_newton(const std::vector<Step>& steps) const;
  std::size_t steps_in_flight(const Slabs& slabs, const Order& order) const;

  const Equation& equation_;
  problem::Solver settings_;
  Reporter reporter_;
  mutable std::optional<Couplings> couplings_;
  mutable BoundedCache<std::pair<std::uint64_t, int>, const Discretisation> discretisations_;
  mutable Solvers solvers_;
};

}  // namespace slabflow::slab
