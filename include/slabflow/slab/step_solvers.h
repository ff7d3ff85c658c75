#pragma once

#include <memory>
#include <string>

#include "slabflow/algebra/step_solver.h"
#include "slabflow/slab/sweep.h"
#include "slabflow/support/errors.h"

/// The linear solver of one step, and what it tells the user.
namespace slabflow::slab {

std::string name_of(const Equation& equation, Direction direction);

/// The derivative or its transpose, times x. Collective.
Vector product_without_matrix(const StepEquation& of, const SystemDoFs& dofs, const Order& order,
                              Direction direction, const Vector& x);

/// Assembles that matrix. `reporter` must outlive the solver, and so must the other arguments if
/// the discretisation is that of lean_matrix.h. Collective.
std::shared_ptr<const algebra::StepSolver> make_solver(const StepEquation& of,
                                                       const Discretisation& on, const Order& order,
                                                       Direction direction,
                                                       algebra::SolverOptions options,
                                                       const Reporter& reporter);

/// "the flow failed on the time cell ... with ... cells: " and the reason.
std::string failure_on(const Equation& equation, const Step& step, Direction direction,
                       const std::string& reason);

/// Adds the place and time to a RunError from `task`.
template <typename Task>
auto saying_where(const Equation& equation, const Step& step, Direction direction,
                  const Task& task) {
  try {
    return task();
  } catch (const RunError& error) {
    throw RunError(failure_on(equation, step, direction, error.what()));
  }
}

}  // namespace slabflow::slab
