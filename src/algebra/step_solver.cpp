#include "slabflow/algebra/step_solver.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "slabflow/algebra/patience.h"
#include "slabflow/algebra/whole_step.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/phases.h"
#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

constexpr int most_iterations = 600;
constexpr int most_refinements = 40;
/// The tolerance of one round of refinement.
constexpr double gain = 1e-5;
constexpr double epsilon = std::numeric_limits<double>::epsilon();
/// In units of ResidualMeasure::rounding: where iterations stop, and where they may stall.
constexpr double sought_rounding = 10;
constexpr double accepted_rounding = 100;

const char* name_of(Method method) {
  constexpr std::array names{"ILU", "multigrid", "a factorisation",
                             "a factorisation of the whole step", "UMFPACK"};
  return names[static_cast<int>(method)];
}

[[noreturn]] void fail_by_rounding() {
  throw RunError(
      "rounding leaves no three digits of the solution. Lessen the contrast of the coefficients, "
      "or shorten End time");
}

/// Of the unknowns that have a time derivative.
struct Range {
  Range(const Structure& structure, int n_time_nodes, const Vector& x) {
    std::array<double, 2> ends{};
    ends.fill(std::numeric_limits<double>::lowest());
    for (std::size_t i = 0; i < std::size_t(structure.first_multiplier) * n_time_nodes; ++i)
      ends = {std::max(ends[0], -x[i]), std::max(ends[1], x[i])};
    ranks::max(ends.data(), ends.size());
    size = std::max(ends[0], ends[1]);
    spread = ends[0] + ends[1];
  }

  /// An error of that share, which an offset changes only through its rounding.
  double error(double share) const { return share * spread + 10 * epsilon * size; }

  double size, spread;
};

}  // namespace

StepSolver::StepSolver(StepMatrix matrix, double length, SolverOptions options,
                       const std::function<Auxiliaries()>& auxiliaries)
    : matrix_(std::move(matrix)),
      options_(std::move(options)),
      length_(length),
      n_time_nodes_(matrix_.rate.rows),
      inverse_value_(inverse(length * matrix_.value)) {
  const Phase phase("factorise");
  const FrozenStep frozen(matrix_, inverse_value_ * matrix_.rate);
  measure_ = {matrix_.terms(length), frozen};
  const Structure& structure = *matrix_.structure;
  if (!structure.saddle_point && !structure.is_floating) {
    const Vector ones(measure_.weights().size(), 1);
    level_response_ = free_part(times(length, structure.constraints.restrict(ones, n_time_nodes_)));
  }
  methods_ = options_.product ? std::vector{Method::multigrid}
                              : choose_methods(frozen, options_.settings.type);
  if (options_.product)
    matrix_.samples.clear();
  else if (options_.settings.type == problem::Solver::Type::automatic)
    patience_ = limit_iterations(structure, n_time_nodes_, options_.solves, methods_,
                                 options_.is_convective);
  preconditioners_.front() =
      make_preconditioner(methods_.front(), frozen,
                          methods_.front() == Method::multigrid ? auxiliaries() : Auxiliaries());
}

const LinearMap& StepSolver::preconditioner(std::size_t choice) const {
  if (choice > 0)
    made_[choice].run([&] {
      const Phase phase("factorise");
      const FrozenStep frozen(matrix_, inverse_value_ * matrix_.rate);
      std::vector<KroneckerTerm> terms = matrix_.terms(length_);
      for (KroneckerTerm& term : terms) term.temporal = inverse_value_ * term.temporal;
      preconditioners_[choice] = methods_[choice] == Method::whole
                                     ? whole_step_inverse(terms, frozen)
                                     : make_preconditioner(methods_[choice], frozen, {});
    });
  return preconditioners_[choice];
}

Vector StepSolver::times(double length, const Vector& x) const {
  if (options_.product) return options_.product(x);
  Vector y = multiply(matrix_.terms(length), x);
  matrix_.structure->distribution.sum_shared(y, n_time_nodes_);
  return y;
}

Vector StepSolver::residual_of(double length, const Vector& right_side, const Vector& x) const {
  Vector residual = right_side;
  if (ranks::any(std::any_of(x.begin(), x.end(), [](double entry) { return entry != 0; })))
    add_to(residual, -1, times(length, x));
  return residual;
}

Vector StepSolver::free_part(const Vector& residual) const {
  Vector part = matrix_.structure->constraints.restrict(residual, n_time_nodes_);
  remove_net_flux(*matrix_.structure, n_time_nodes_, part);
  return part;
}

bool StepSolver::is_rounding(const Vector& residual, const Vector& x) const {
  return measure_.norm(free_part(residual)) <= accepted_rounding * measure_.rounding(x);
}

double StepSolver::best_level(const Vector& residual) const {
  if (matrix_.structure->saddle_point || matrix_.structure->is_floating) return 0;
  const Vector& weights = measure_.weights();
  const double square = weighted_dot(level_response_, level_response_, weights);
  return square > 0 ? weighted_dot(residual, level_response_, weights) / square : 0;
}

StepSolver::Scale StepSolver::choose_start(double length, const Vector& right_side,
                                           const Vector& guess, Vector& start,
                                           Vector& residual) const {
  const Constraints& constraints = matrix_.structure->constraints;
  const Vector prescribed = start;
  residual = free_part(residual_of(length, right_side, start));
  double norm = measure_.norm(residual);
  if (!std::isfinite(norm)) throw RunError("the system holds a number that is not finite");
  const auto try_start = [&](const Vector& free) {
    Vector candidate = prescribed;
    add_to(candidate, 1,
           constraints.prolong(constraints.restrict(free, n_time_nodes_), n_time_nodes_));
    remove_mean_multiplier(*matrix_.structure, n_time_nodes_, candidate);
    Vector smaller = free_part(residual_of(length, right_side, candidate));
    if (const double its_norm = measure_.norm(smaller); its_norm < norm) {
      start = std::move(candidate);
      residual = std::move(smaller);
      norm = its_norm;
    }
  };

  // The tolerance refers to what no constant explains, so that an offset does not loosen it.
  double scale = norm;
  if (const double level = best_level(residual); level != 0) {
    Vector rest = residual;
    add_to(rest, -level, level_response_);
    scale = measure_.norm(rest);
    // Otherwise a start from zero keeps the digits of small values.
    if (scale < 0.1 * norm) try_start(Vector(start.size(), level));
  }
  if (gains_from_guess() && ranks::any(!guess.empty())) try_start(guess);
  return {scale, measure_.rounding(start)};
}

Vector StepSolver::correct(double length, const Vector& residual, double tolerance,
                           const Scale& scale, int& iterations) const {
  const Constraints& constraints = matrix_.structure->constraints;
  const auto matrix = [&](const Vector& y) {
    return free_part(times(length, constraints.prolong(y, n_time_nodes_)));
  };
  // A dual that has decayed this far would underflow in the norms, and weighs nothing.
  const double norm = std::max(scale.norm, 1e-120);
  for (std::size_t choice = 0;; ++choice) {
    const LinearMap& inverse = preconditioner(choice);
    // With a factorisation, three more digits cost one step at most.
    const double bonus = is_direct(methods_[choice]) && !options_.settings.tolerance ? 1e-3 : 1;
    const bool is_on_trial = choice == 0 && patience_ > 0;
    Vector correction;
    const Iteration iteration = gmres(
        matrix, [&](const Vector& r) { return inverse(multiply_in_time(inverse_value_, r)); },
        residual, measure_.weights(),
        std::max(bonus * tolerance * norm, sought_rounding * scale.rounding),
        is_on_trial ? patience_ : most_iterations, correction, is_direct(methods_[choice]));
    correction = constraints.prolong(correction, n_time_nodes_);
    const double rounding = scale.rounding + measure_.rounding(correction);
    const bool is_solved =
        iteration.residual <= std::max(tolerance * norm, accepted_rounding * rounding);
    if (is_solved && std::isfinite(rounding)) {
      iterations += iteration.steps;
      remove_mean_multiplier(*matrix_.structure, n_time_nodes_, correction);
      return correction;
    }
    if (choice + 1 == methods_.size())
      throw RunError(fmt::format(
          "the linear solver stalled at a relative residual of {:.1e}. The system is singular or "
          "nearly so; check the boundary conditions, and try more Initial refinements or Initial "
          "slabs",
          iteration.residual / norm));
    if (is_on_trial) continue;
    options_.note(fmt::format("a solve with {} did not converge; falling back to {}.",
                              name_of(methods_[choice]), name_of(methods_[choice + 1])));
  }
}

void StepSolver::improve(double length, const Vector& right_side, const LinearMap& accurate,
                         Result& result) const {
  Vector residual = right_side;
  add_to(residual, -1, accurate(result.solution));
  balance_.restore(result.solution, residual);
  Vector free = free_part(residual);
  // Of a large net flux, rounding has left as much as there is of the rest.
  remove_net_flux(*matrix_.structure, n_time_nodes_, free);
  const Vector correction =
      correct(length, free, gain, {measure_.norm(free), 0}, result.iterations);
  add_to(result.solution, 1, correction);
  result.boundary_residual = residual_of(length, residual, correction);
}

/// Where rounding pins a region of high diffusion, corrections are tiny however wrong its level is.
/// So the rounds are tried on a system whose solution is known to be zero.
bool StepSolver::can_improve(double length, const LinearMap& accurate) const {
  if (!measure_.drowns_mass()) return true;
  const Structure& structure = *matrix_.structure;
  Vector worst = measure_.worst_rounding();
  std::fill(worst.begin() + std::ptrdiff_t(structure.first_multiplier) * n_time_nodes_, worst.end(),
            0.);
  worst = free_part(worst);
  Result error;
  error.solution = correct(length, worst, gain, {measure_.norm(worst), 0}, error.iterations);
  const Vector zero(worst.size());
  for (int round = 0; round < most_refinements / 2; ++round) {
    if (Range(structure, n_time_nodes_, error.solution).size < 1e-3) return true;
    improve(length, zero, accurate, error);
  }
  return false;
}

void StepSolver::refine(double length, const Vector& right_side, const LinearMap& accurate,
                        Result& result) const {
  const Structure& structure = *matrix_.structure;
  balanced_.run([&] {
    balance_ = {structure, n_time_nodes_, accurate};
    can_improve_ = can_improve(length, accurate);
  });
  if (!can_improve_) fail_by_rounding();
  double last_change = Range(structure, n_time_nodes_, result.solution).size;
  for (int round = 1;; ++round) {
    Vector change = result.solution;
    improve(length, right_side, accurate, result);
    add_to(change, -1, result.solution);

    const Range range(structure, n_time_nodes_, result.solution);
    const double size = Range(structure, n_time_nodes_, change).size;
    const double rate = size < last_change ? std::max(size / last_change, gain) : 1;
    const bool has_stalled = (round > 1 && rate > 0.8) || round == most_refinements;
    if (has_stalled && size > 1e-3 * range.size) fail_by_rounding();
    if (has_stalled || rate * size <= range.error(tolerance())) return;
    last_change = size;
  }
}

StepSolver::Result StepSolver::solve(double length, const Vector& right_side, Vector start,
                                     const Vector& guess, const LinearMap& accurate) const {
  SLABFLOW_ASSERT(length > 0);
  SLABFLOW_ASSERT(right_side.size() == measure_.weights().size() &&
                  start.size() == right_side.size());
  SLABFLOW_ASSERT(guess.empty() || guess.size() == right_side.size());
  const Phase phase("solve");
  const Structure& structure = *matrix_.structure;
  Result result{std::move(start), {}, 0};
  Vector& x = result.solution;
  Vector residual;
  const Scale scale = choose_start(length, right_side, guess, x, residual);
  add_to(x, 1, correct(length, residual, tolerance(), scale, result.iterations));
  if (!options_.gives_boundary_residual) return result;
  result.boundary_residual = residual_of(length, right_side, x);

  const auto hides_small_rows = [&] {
    return !structure.saddle_point &&
           measure_.largest_defect(result.boundary_residual) >
               100 * Range(structure, n_time_nodes_, x).error(tolerance());
  };
  if (accurate && (options_.always_refines ||
                   measure_.rounding(x) > 100 * tolerance() * scale.norm || hides_small_rows()))
    refine(length, right_side, accurate, result);
  result.boundary_residual =
      structure.constraints.fixed_part(result.boundary_residual, n_time_nodes_);
  return result;
}

}  // namespace slabflow::algebra
