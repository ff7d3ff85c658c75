#include "slabflow/slab/step_solvers.h"

#include <fmt/core.h>

#include "slabflow/slab/assembly.h"
#include "slabflow/slab/auxiliaries.h"
#include "slabflow/slab/lean_matrix.h"
#include "slabflow/support/phases.h"

namespace slabflow::slab {

std::string name_of(const Equation& equation, Direction direction) {
  return (direction == Direction::dual ? "dual " : "") + equation.name;
}

Vector product_without_matrix(const StepEquation& of, const SystemDoFs& dofs, const Order& order,
                              Direction direction, const Vector& x) {
  BlockField covector = of.equation.zero_function(dofs.mesh(), order);
  add_form(of, of.equation.accuracy(order), direction, 1, dofs.expand(x, order.time + 1), covector);
  return dofs.sum(covector);
}

std::shared_ptr<const algebra::StepSolver> make_solver(const StepEquation& of,
                                                       const Discretisation& on, const Order& order,
                                                       Direction direction,
                                                       algebra::SolverOptions options,
                                                       const Reporter& reporter) {
  const Phase phase("assemble");
  options.is_convective = !of.equation.is_linear;
  options.always_refines = of.equation.is_flow && !of.equation.has_multiplier() &&
                           direction == Direction::primal && order.space == of.equation.order.space;
  options.note = [&reporter, name = name_of(of.equation, direction)](const std::string& message) {
    reporter.note("In the " + name + ", " + message);
  };
  const LeanIntegrands lean(of.equation, of.integrands);
  if (is_lean(of.equation, on))
    options.product = [of, &dofs = on.dofs, order, direction](const Vector& x) {
      return product_without_matrix(of, dofs, order, direction, x);
    };
  const StepEquation assembled{of.equation, of.step, options.product ? lean : of.integrands};
  return std::make_shared<const algebra::StepSolver>(
      assemble(assembled, on.dofs, on.structure, order.time, of.equation.accuracy(order),
               direction),
      of.step.rounded_length(), std::move(options),
      [&] { return make_auxiliaries(assembled, on, direction); });
}

std::string failure_on(const Equation& equation, const Step& step, Direction direction,
                       const std::string& reason) {
  const std::string when =
      equation.is_steady ? "" : fmt::format(" on the time cell ({:g}, {:g}]", step.start, step.end);
  return fmt::format("the {} failed{} with {:g} cells: {}", name_of(equation, direction), when,
                     step.mesh()->global_cells, reason);
}

}  // namespace slabflow::slab
