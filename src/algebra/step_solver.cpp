#include "slabflow/algebra/step_solver.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "slabflow/algebra/whole_step.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/phases.h"
#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

constexpr int most_iterations = 600;

const char* name_of(Method method) {
  constexpr std::array names{"ILU", "multigrid", "a factorisation",
                             "a factorisation of the whole step"};
  return names[static_cast<int>(method)];
}

/// A goal's error is the residual times the dual, whose nodal values do not scale with the cells,
/// so all rows of one equation count alike. Continuity rows are scaled to the momentum rows' units.
Vector residual_weights(const FrozenStep& step) {
  const Structure& structure = *step.structure;
  const std::vector<char>& owned = structure.distribution.owned;
  double ratio = 1;
  if (structure.saddle_point) {
    const Vector sizes = step.row_sizes(step.shifted());
    Vector sums(4);
    for (int row = 0; row < step.mass.rows(); ++row) {
      if (structure.constraints.is_fixed(row) || owned[row] == 0) continue;
      const int block = row < structure.first_pressure ? 0 : 2;
      sums[block] += sizes[row];
      sums[block + 1] += 1;
    }
    ranks::sum(sums);
    if (sums[0] > 0 && sums[2] > 0) ratio = (sums[0] / sums[1]) / (sums[2] / sums[3]);
  }
  Vector weights;
  for (int row = 0; row < step.mass.rows(); ++row) {
    const double weight = row < structure.first_pressure ? 1 : ratio * ratio;
    weights.insert(weights.end(), step.rate.rows, owned[row] != 0 ? weight : 0);
  }
  return weights;
}

/// At each time node: pressure part of x -= (its sum with weights) * (constant or volume shares).
void remove_from_pressure(const Structure& structure, bool is_residual, int layers, Vector& x) {
  if (!structure.floating_pressure) return;
  const Vector& shares = structure.pressure_shares;
  double* pressures = x.data() + std::size_t(structure.first_pressure) * layers;
  Vector sums(layers);
  for (std::size_t i = 0; i < shares.size(); ++i)
    if (structure.distribution.owned[structure.first_pressure + i] != 0)
      for (int l = 0; l < layers; ++l)
        sums[l] += (is_residual ? 1 : shares[i]) * pressures[i * layers + l];
  ranks::sum(sums);
  for (std::size_t i = 0; i < shares.size(); ++i)
    for (int l = 0; l < layers; ++l)
      pressures[i * layers + l] -= (is_residual ? shares[i] : 1) * sums[l];
}

/// Interpolated boundary values of a closed box have a small net flux, with which the continuity
/// equations have no solution. It is spread over the domain as a constant divergence.
void remove_net_flux(const Structure& structure, int layers, Vector& residual) {
  remove_from_pressure(structure, true, layers, residual);
}

void remove_mean_pressure(const Structure& structure, int layers, Vector& solution) {
  remove_from_pressure(structure, false, layers, solution);
}

}  // namespace

StepSolver::StepSolver(StepMatrix matrix, double length, SolverOptions options,
                       const std::function<Auxiliaries()>& auxiliaries)
    : matrix_(std::move(matrix)),
      options_(std::move(options)),
      length_(length),
      layers_(matrix_.rate.rows),
      inverse_value_(inverse(length * matrix_.value)) {
  const Phase phase("factorise");
  const FrozenStep frozen(matrix_, inverse_value_ * matrix_.rate);
  weights_ = residual_weights(frozen);
  methods_ = choose_methods(frozen, options_.settings.type);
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

Iteration StepSolver::correct(const LinearMap& matrix, const Vector& residual, double scale,
                              Vector& correction) const {
  for (std::size_t choice = 0;; ++choice) {
    const bool is_exact = is_direct(methods_[choice]);
    const LinearMap& inverse = preconditioner(choice);
    // With a factorisation, three more digits cost one step at most.
    const double tolerance =
        options_.settings.tolerance.value_or(options_.tolerance * (is_exact ? 1e-3 : 1));
    const Iteration iteration = gmres(
        matrix, [&](const Vector& r) { return inverse(multiply_in_time(inverse_value_, r)); },
        residual, weights_, tolerance * scale, most_iterations, correction);
    // Rounding may keep an iteration short of a very small tolerance.
    if (iteration.residual <= std::max(tolerance, is_exact ? 1e-7 : 1e-9) * scale) return iteration;
    if (choice + 1 == methods_.size())
      throw RunError(fmt::format("the linear solver stalled at a relative residual of {:.1e}",
                                 iteration.residual / scale));
    options_.note(fmt::format("a solve with {} did not converge; falling back to {}.",
                              name_of(methods_[choice]), name_of(methods_[choice + 1])));
  }
}

StepSolver::Result StepSolver::solve(double length, const Vector& right_side, Vector start,
                                     const Vector& guess) const {
  const Phase phase("solve");
  const Structure& structure = *matrix_.structure;
  const Constraints& constraints = structure.constraints;
  const std::vector<KroneckerTerm> terms = matrix_.terms(length);
  const auto times = [&](const Vector& x) {
    Vector y = multiply(terms, x);
    structure.distribution.sum_shared(y, layers_);
    return y;
  };
  const auto residual_of = [&](const Vector& x) {
    Vector residual = right_side;
    if (ranks::any(std::any_of(x.begin(), x.end(), [](double entry) { return entry != 0; })))
      add_to(residual, -1, times(x));
    return residual;
  };
  const auto free_part = [&](const Vector& residual) {
    Vector part = constraints.restrict(residual, layers_);
    remove_net_flux(structure, layers_, part);
    return part;
  };

  Vector residual = free_part(residual_of(start));
  const double scale = weighted_norm(residual, weights_);
  if (!std::isfinite(scale)) throw RunError("the system holds a number that is not finite");
  if (gains_from_guess() && ranks::any(!guess.empty())) {
    Vector guessed = start;
    add_to(guessed, 1, constraints.prolong(constraints.restrict(guess, layers_), layers_));
    Vector smaller = free_part(residual_of(guessed));
    if (weighted_norm(smaller, weights_) < scale) {
      start = std::move(guessed);
      residual = std::move(smaller);
    }
  }

  Vector correction;
  // A dual that has decayed this far would underflow in the norms, and weighs nothing.
  const Iteration iteration =
      correct([&](const Vector& y) { return free_part(times(constraints.prolong(y, layers_))); },
              residual, std::max(scale, 1e-120), correction);
  add_to(start, 1, constraints.prolong(correction, layers_));
  remove_mean_pressure(structure, layers_, start);
  Vector reaction = constraints.fixed_part(residual_of(start), layers_);
  return {std::move(start), std::move(reaction), iteration.steps};
}

}  // namespace slabflow::algebra
