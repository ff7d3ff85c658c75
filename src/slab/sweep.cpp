#include "slabflow/slab/sweep.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "slabflow/field/transfer.h"
#include "slabflow/slab/boundary_values.h"
#include "slabflow/slab/dual_growth.h"
#include "slabflow/slab/lean_matrix.h"
#include "slabflow/slab/newton.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/interrupt.h"
#include "slabflow/support/phases.h"
#include "slabflow/support/ranks.h"
#include "slabflow/support/resources.h"

namespace slabflow::slab {
namespace {

constexpr double discretisation_cache_bytes = 12e6;
constexpr double solver_cache_bytes = 25e6;
constexpr double bytes_far_ahead = 25e6;
/// The residual shows the primal's algebraic error to the estimate. The dual only gives weights,
/// and an enriched forward solve an error.
constexpr double primal_tolerance = 1e-10;
constexpr double dual_tolerance = 1e-7;
/// A derivative changes over the step, so that even a factorisation pays for each digit.
constexpr double linearised_tolerance = 5e-4;

/// Of entries_of(), for a flow with inertia. Such a matrix takes about 1.5 GB with its solver.
constexpr double most_assembled_entries = 2e7;

bool may_iterate(const problem::Solver& settings) {
  return settings.type == problem::Solver::Type::automatic ||
         settings.type == problem::Solver::Type::iterative;
}

/// About the number of matrix entries on each rank, and the same on all.
double entries_of(const Equation& equation, const Mesh& mesh, int degree) {
  const int components = equation.primary_components();
  const int blocks = components * (equation.has_multiplier() ? 2 : components);
  return std::pow(degree * (degree + 2), mesh.dim) * blocks * mesh.global_cells / ranks::count();
}

double solver_bytes(const Equation& equation, const Mesh& mesh, const Order& order) {
  return entries_of(equation, mesh, order.space) * (30 + 25 * (order.time + 1));
}

bool shares_solver(const Equation& equation, const Integrands& integrands) {
  return equation.is_linear && integrands.degree_in_time == 0;
}

/// Rounded down to a power of four, so that the cache seldom tells solvers apart by it. Only the
/// choice of a method in 3D reads it.
int expected_solves(const StepEquation& of) {
  if (of.step.mesh()->dim < 3 || !shares_solver(of.equation, of.integrands)) return 1;
  return 1 << std::ilogb(of.step.alike) / 2 * 2;
}

/// Gives a new stamp to each slab that must be solved, and counts the steps before the first one.
std::ptrdiff_t renew_stamps(const Equation& equation, Slabs& slabs) {
  static std::atomic<std::uint64_t> last_stamp{0};
  std::ptrdiff_t unchanged = 0;
  std::uint64_t stamp_before = 0;
  for (Slab& slab : slabs) {
    const std::pair inputs{stamp_before, equation.coefficient_stamp(slab)};
    if (slab.stamp != 0 && slab.inputs == inputs) {
      unchanged += slab.time_cells;
    } else {
      slab.stamp = ++last_stamp;
      slab.inputs = inputs;
      slab.supply.resize(slab.time_cells);
    }
    stamp_before = slab.stamp;
  }
  return unchanged;
}

void keep(const algebra::StepResult& result, const SystemDoFs& dofs, const Step& step,
          int n_time_nodes) {
  step.slab->solution[step.index] = dofs.expand(result.solution, n_time_nodes);
  step.slab->iterations = result.iterations;
}

void keep_outflux(const algebra::StepResult& result, const SystemDoFs& dofs, const Step& step,
                  int n_time_nodes) {
  step.slab->supply[step.index].outflux =
      dofs.distribution().total(result.boundary_residual, n_time_nodes);
}

}  // namespace

/// A step on its way through the pipeline.
struct Sweeper::Work {
  Work(const Equation& equation, const Step& of_step, bool is_enriched)
      : step(of_step),
        integrands(is_enriched ? equation.enriched_integrands(step)
                               : equation.integrands(step, true)),
        of{equation, step, *integrands} {}

  Step step;
  std::unique_ptr<const Integrands> integrands;
  StepEquation of;
  std::shared_ptr<const Discretisation> discretisation;
  std::shared_ptr<Solvers::Entry> solver;
  BlockField right_side;
  Vector boundary_values;
  BlockField dual;
  Vector boundary_residual;
};

Sweeper::Sweeper(const Equation& equation, problem::Solver settings, Reporter reporter)
    : equation_(equation),
      settings_(settings),
      reporter_(std::move(reporter)),
      discretisations_(discretisation_cache_bytes),
      solvers_(solver_cache_bytes) {}

bool Sweeper::is_for_solution(const Order& order, Direction direction) const {
  return direction == Direction::primal && order.space == equation_.order.space;
}

std::shared_ptr<const Discretisation> Sweeper::discretisation(const MeshPtr& mesh,
                                                              int degree) const {
  SLABFLOW_ASSERT(couplings_.has_value());
  const double entries = entries_of(equation_, *mesh, degree);
  const bool is_lean = !equation_.is_linear && equation_.is_flow &&
                       degree > equation_.order.space && mesh->dim == 3 &&
                       entries > most_assembled_entries && may_iterate(settings_);
  return discretisations_.get({mesh->id, degree}, 16 * entries, [&] {
    return std::make_shared<const Discretisation>(
        equation_, mesh, equation_.degrees(degree),
        is_lean ? without_cross_terms(equation_, *couplings_) : *couplings_);
  });
}

std::shared_ptr<Sweeper::Work> Sweeper::prepare(const Step& step, const Order& order,
                                                Direction direction) const {
  interrupt::check();
  auto work = std::make_shared<Work>(equation_, step, order.space > equation_.order.space);
  work->discretisation = discretisation(step.mesh(), order.space);
  work->right_side = equation_.zero_function(step.mesh(), order);
  bool is_new = true;
  if (shares_solver(equation_, *work->integrands))
    std::tie(work->solver, is_new) =
        solvers_.claim({step.mesh()->id, order.space, order.time, direction, step.rounded_length(),
                        equation_.coefficient_stamp(*step.slab), expected_solves(work->of)},
                       solver_bytes(equation_, *step.mesh(), order));
  else
    work->solver = std::make_shared<Solvers::Entry>();
  // A solver that an earlier step is still making is not waited for until it is needed.
  if (is_new) solver_of(*work, order, direction);
  return work;
}

std::shared_ptr<const algebra::StepSolver> Sweeper::solver_of(const Work& work, const Order& order,
                                                              Direction direction) const {
  return work.solver->get([&] {
    const double tolerance = is_for_solution(order, direction) ? primal_tolerance : dual_tolerance;
    problem::Solver settings = settings_;
    if (!equation_.is_linear && !settings.tolerance) settings.tolerance = linearised_tolerance;
    return saying_where(equation_, work.step, direction, [&] {
      return make_solver(work.of, *work.discretisation, order, direction,
                         {settings, tolerance, nullptr, expected_solves(work.of)}, reporter_);
    });
  });
}

algebra::StepResult Sweeper::solve_step(Work& work, const Order& order, Direction direction,
                                        const BlockField* neighbour) const {
  const SystemDoFs& dofs = work.discretisation->dofs;
  const algebra::Constraints& constraints = work.discretisation->structure->constraints;
  const int n_time_nodes = order.time + 1;
  const auto solver = solver_of(work, order, direction);
  Vector guess;
  if (neighbour != nullptr && solver->gains_from_guess()) {
    BlockField nearest = at_time(*neighbour, direction == Direction::primal ? 1 : 0);
    for (Field& field : nearest)
      field = transfer(field, dofs.mesh(), *field.nodes, Mapping::interpolate);
    guess = dofs.values(with_time_degree(nearest, order.time));
  }
  work.boundary_values.resize(std::size_t(dofs.size()) * n_time_nodes);
  const auto without_matrix = [&](const Vector& x) {
    return product_without_matrix(work.of, dofs, order, direction, x);
  };
  auto result = saying_where(equation_, work.step, direction, [&] {
    return solver->solve(work.step.length(), dofs.sum(work.right_side),
                         constraints.fixed_part(work.boundary_values, n_time_nodes), guess,
                         without_matrix);
  });
  work.solver.reset();
  work.right_side.clear();
  return result;
}

BlockField Sweeper::solve_alone(const Step& step, const Order& order, BlockField right_side) const {
  SLABFLOW_ASSERT(equation_.is_linear);
  const std::shared_ptr<Work> work = prepare(step, order, Direction::primal);
  work->right_side = std::move(right_side);
  const Vector solution = solve_step(*work, order, Direction::primal, nullptr).solution;
  return work->discretisation->dofs.expand(solution, order.time + 1);
}

std::size_t Sweeper::steps_in_flight(const Slabs& slabs, const Order& order) const {
  double largest = 1;
  for (const Slab& slab : slabs)
    largest = std::max(largest, solver_bytes(equation_, *slab.mesh, order));
  static const double bytes_in_flight = resources::spare_bytes();
  const double threads = threads::count();
  // Small steps may run further ahead, which evens out their unequal costs.
  const double wanted = std::clamp(bytes_far_ahead / largest, 1.5, 8.) * threads;
  return static_cast<std::size_t>(std::clamp(bytes_in_flight / largest, 1., wanted));
}

void Sweeper::solve_by_newton(const std::vector<Step>& steps) const {
  const Order& order = equation_.order;
  const Accuracy accuracy = equation_.accuracy(order);
  Newton newton(equation_, settings_, reporter_);
  // A slab counts as solved only once it is, since a failure may be mended.
  std::vector<std::uint64_t> stamps(steps.size());
  for (std::size_t n = steps.size(); n-- > 0;) stamps[n] = std::exchange(steps[n].slab->stamp, 0);
  for (std::size_t n = 0; n < steps.size(); ++n) {
    const Step& step = steps[n];
    const auto on = discretisation(step.mesh(), order.space);
    const algebra::StepResult result = newton.solve(
        step, *on, prescribed_values(equation_, on->dofs, step, order.time, accuracy.data));
    keep(result, on->dofs, step, order.time + 1);
    if (!equation_.is_flow) {
      keep_outflux(result, on->dofs, step, order.time + 1);
      BlockField data = equation_.zero_function(step.mesh(), order);
      add_data({equation_, step, *equation_.integrands(step, true)}, accuracy, data);
      step.slab->supply[step.index].data = at_one(data.front());
    }
    step.slab->stamp = stamps[n];
    if (stamps[n] != 0) step.slab->earlier.reset();
    reporter_.progress(equation_.name, n + 1, steps.size());
  }
}

void Sweeper::solve(Slabs& slabs) const {
  std::vector<Step> steps = steps_of(slabs);
  SLABFLOW_ASSERT(!steps.empty());
  if (!couplings_) {
    if (!equation_.is_linear)
      slabs.front().solution.front() = equation_.zero_function(slabs.front().mesh, equation_.order);
    couplings_ = find_couplings(equation_, steps.front());
  }
  steps.erase(steps.begin(), steps.begin() + renew_stamps(equation_, slabs));

  if (!equation_.is_linear) return solve_by_newton(steps);
  const Order& order = equation_.order;
  const Accuracy accuracy = equation_.accuracy(order);
  std::vector<std::shared_ptr<Work>> works(steps.size());
  const auto set_up = [&](std::size_t n) {
    const Phase phase("data");
    Work& work = *(works[n] = prepare(steps[n], order, Direction::primal));
    add_data(work.of, accuracy, work.right_side);
    work.boundary_values = prescribed_values(equation_, work.discretisation->dofs, work.step,
                                             order.time, accuracy.data);
    steps[n].slab->supply[steps[n].index].data = at_one(work.right_side.front());
  };
  const auto march = [&](std::size_t n) {
    const Phase phase("transfer");
    const std::shared_ptr<Work> work = std::move(works[n]);
    add_start_value(work->of, accuracy, work->right_side);
    const auto result = solve_step(*work, order, Direction::primal, work->step.before);
    keep(result, work->discretisation->dofs, work->step, order.time + 1);
    keep_outflux(result, work->discretisation->dofs, work->step, order.time + 1);
    reporter_.progress(equation_.name, n + 1, steps.size());
  };
  threads::pipeline(steps.size(), steps_in_flight(slabs, order), {{false, set_up}, {true, march}});
}

void Sweeper::solve_dual(Slabs& slabs, const Order& order, const DualData& data,
                         const DualVisitor& visit) const {
  std::vector<Step> steps = steps_of(slabs);
  std::reverse(steps.begin(), steps.end());
  std::vector<std::shared_ptr<Work>> works(steps.size());
  std::vector<std::function<void()>> commits(steps.size());
  BlockField jump;
  const bool may_grow = !equation_.is_linear && equation_.evolves(0);
  DualGrowth growth;
  for (Slab& slab : slabs) slab.dual_growth = 0;
  const auto set_up = [&](std::size_t n) {
    const Phase phase("data");
    Work& work = *(works[n] = prepare(steps[n], order, Direction::dual));
    data.add_derivative(work.step, work.right_side);
    if (data.boundary_values)
      work.boundary_values = data.boundary_values(work.step, work.discretisation->dofs, order.time);
  };
  const auto march = [&](std::size_t n) {
    const Phase phase("transfer");
    Work& work = *works[n];
    const BlockField of_goal = may_grow ? work.right_side : BlockField();
    add_dual_jump(jump, work.right_side);
    auto result = solve_step(work, order, Direction::dual, n > 0 ? &works[n - 1]->dual : nullptr);
    work.dual = work.discretisation->dofs.expand(result.solution, order.time + 1);
    work.boundary_residual = std::move(result.boundary_residual);
    if (work.step.before != nullptr || may_grow)
      jump = dual_jump(work.of, equation_.accuracy(order), work.dual);
    if (may_grow)
      work.step.slab->dual_growth +=
          growth.add_step(DualGrowth::work_of(work.discretisation->dofs, of_goal,
                                              work.boundary_residual, work.dual),
                          work.dual, jump);
  };
  const auto estimate = [&](std::size_t n) {
    const Phase phase("estimate");
    const Work& work = *works[n];
    commits[n] =
        visit({work.of, *work.discretisation, work.dual, work.boundary_residual,
               n > 0 ? &works[n - 1]->of : nullptr, n > 0 ? &works[n - 1]->dual : nullptr});
  };
  const auto commit = [&](std::size_t n) {
    std::exchange(commits[n], nullptr)();
    if (n > 0) works[n - 1].reset();
    reporter_.progress(name_of(equation_, Direction::dual), n + 1, steps.size());
  };
  threads::pipeline(steps.size(), steps_in_flight(slabs, order),
                    {{false, set_up}, {true, march}, {false, estimate}, {true, commit}});
}

void Sweeper::solve_linearised(Slabs& slabs, const Order& order, const LinearisedData& data) const {
  const std::vector<Step> steps = steps_of(slabs);
  std::vector<std::shared_ptr<Work>> works(steps.size());
  std::vector<LinearProblems> problems(steps.size());
  std::vector<BlockField> end_values;
  const auto set_up = [&](std::size_t n) {
    const Phase phase("estimate");
    const Work& work = *(works[n] = prepare(steps[n], order, Direction::primal));
    problems[n] = data.pose(work.of, *work.discretisation);
  };
  const auto march = [&](std::size_t n) {
    const Phase phase("transfer");
    Work& work = *works[n];
    const auto solver = work.solver;
    end_values.resize(problems[n].size());
    for (std::size_t i = 0; i < end_values.size(); ++i) {
      LinearProblem& problem = problems[n][i];
      if (problem.right_side.empty()) continue;
      work.solver = solver;
      work.right_side = problem.right_side;
      work.boundary_values = std::move(problem.boundary_values);
      Step continued = work.step;
      continued.before = &end_values[i];
      if (n > 0)
        add_start_value({equation_, continued, *work.integrands}, equation_.accuracy(order),
                        work.right_side);
      auto result = solve_step(work, order, Direction::primal, nullptr);
      problem.solution = work.discretisation->dofs.expand(result.solution, order.time + 1);
      problem.boundary_residual = std::move(result.boundary_residual);
      end_values[i] = at_time(problem.solution, 1);
    }
    reporter_.progress("error of the " + equation_.name, n + 1, steps.size());
  };
  const auto visit = [&](std::size_t n) {
    const Phase phase("goal");
    const std::shared_ptr<Work> work = std::move(works[n]);
    data.visit(work->of, *work->discretisation, std::exchange(problems[n], {}));
  };
  threads::pipeline(steps.size(), steps_in_flight(slabs, order),
                    {{false, set_up}, {true, march}, {false, visit}});
}

}  // namespace slabflow::slab
