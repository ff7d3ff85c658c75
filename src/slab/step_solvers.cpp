#include "slabflow/slab/step_solvers.h"

#include <fmt/core.h>

#include "slabflow/slab/assembly.h"
#include "slabflow/slab/auxiliaries.h"
#include "slabflow/support/phases.h"

namespace slabflow::slab {

std::string name_of(const Equation& equation, Direction direction) {
  return (direction == Direction::dual ? "dual " : "") + equation.name;
}

std::shared_ptr<const algebra::StepSolver> make_solver(const StepEquation& of,
                                                       const Discretisation& on, const Order& order,
                                                       Direction direction,
                                                       algebra::SolverOptions options,
                                                       const Reporter& reporter) {
  const Phase phase("assemble");
  options.note = [&reporter, name = name_of(of.equation, direction)](const std::string& message) {
    reporter.note("In the " + name + ", " + message);
  };
  return std::make_shared<const algebra::StepSolver>(
      assemble(of, on.dofs, on.structure, order.time, of.equation.accuracy(order), direction),
      of.step.rounded_length(), std::move(options),
      [&] { return make_auxiliaries(of, on, direction); });
}

std::string failure_on(const Equation& equation, const Step& step, Direction direction,
                       const std::string& reason) {
  const std::string when =
      equation.is_steady ? "" : fmt::format(" on the time cell ({:g}, {:g}]", step.start, step.end);
  return fmt::format("the {} failed{} with {:g} cells: {}", name_of(equation, direction), when,
                     step.mesh()->global_cells, reason);
}

}  // namespace slabflow::slab
