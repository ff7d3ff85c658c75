#include "slabflow/algebra/step_solver.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "slabflow/algebra/preconditioners.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/phases.h"
#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

double knob(const char* name, double value) {
  const char* text = std::getenv(name);
  return text ? std::atof(text) : value;
}

/// The sum of the magnitudes in each row.
Vector row_sizes(const Sparse& matrix, const Distribution& distribution) {
  Vector sizes(matrix.rows());
  for (int row = 0; row < matrix.rows(); ++row)
    for (std::size_t e = matrix.pattern->starts[row]; e < matrix.pattern->starts[row + 1]; ++e)
      sizes[row] += std::abs(matrix.values[e]);
  distribution.sum_shared(sizes, 1);
  return sizes;
}

/// Adds to the diagonal at the first unknown from `first` on that any rank owns, which removes a
/// constant from the kernel and leaves the solution for a consistent right side as it is.
void pin_one_unknown(Sparse& matrix, const Distribution& distribution, int first, double amount) {
  const auto owned = std::find(distribution.owned.begin() + first, distribution.owned.end(), 1);
  const int candidate = owned != distribution.owned.end() ? ranks::self() : ranks::count();
  if (ranks::min(candidate) != ranks::self()) return;
  const auto row = owned - distribution.owned.begin();
  std::size_t e = matrix.pattern->starts[row];
  while (matrix.pattern->columns[e] != row) ++e;
  matrix.values[e] += amount;
}

}  // namespace

StepSolver::StepSolver(std::shared_ptr<const Structure> structure, StepMatrix matrix, double length,
                       SolverOptions options,
                       const std::function<PressureOperators()>& pressure_operators)
    : structure_(std::move(structure)),
      matrix_(std::move(matrix)),
      options_(std::move(options)),
      layers_(matrix_.rate.rows),
      inverse_value_(inverse(length * matrix_.value)) {
  const Phase phase("factorise");
  rate_ = inverse_value_ * matrix_.rate;
  const auto [mass, stiffness] = frozen_matrices();
  weigh_residuals(mass, stiffness);
  methods_ = choose_methods(mass, stiffness);
  if (structure_->saddle_point && methods_.front() != Method::direct)
    pressure_operators_ = pressure_operators();
  preconditioners_.front() = make_preconditioner(methods_.front(), mass, stiffness);
}

std::pair<Sparse, Sparse> StepSolver::frozen_matrices() const {
  const auto mean = [&](Sparse StepMatrix::Sample::*part) {
    Sparse sum{structure_->pattern, Vector(structure_->pattern->columns.size())};
    for (const StepMatrix::Sample& sample : matrix_.samples)
      if (sample.weight != 0) add_to(sum.values, sample.weight, (sample.*part).values);
    return structure_->constraints.restrict(sum, structure_->restricted_pattern);
  };
  std::pair frozen{mean(&StepMatrix::Sample::mass), mean(&StepMatrix::Sample::stiffness)};
  structure_->constraints.fill_diagonal(frozen.second, structure_->distribution);
  return frozen;
}

/// A goal's error is the residual times the dual, whose nodal values do not scale with the cells,
/// so all rows of one equation count alike. Continuity rows are scaled to the momentum rows' units.
void StepSolver::weigh_residuals(const Sparse& mass, const Sparse& stiffness) {
  const Structure& structure = *structure_;
  double continuity_weight = 1;
  if (structure.saddle_point) {
    const Vector sizes = row_sizes(add(stiffness, mean_rate(rate_), mass), structure.distribution);
    Vector sums(4);
    for (int row = 0; row < mass.rows(); ++row) {
      if (structure.constraints.is_fixed(row) || structure.distribution.owned[row] == 0) continue;
      const int block = row < structure.first_pressure ? 0 : 2;
      sums[block] += sizes[row];
      sums[block + 1] += 1;
    }
    ranks::sum(sums);
    if (sums[0] > 0 && sums[2] > 0) continuity_weight = (sums[0] / sums[1]) / (sums[2] / sums[3]);
  }
  continuity_weight_ = continuity_weight;
  for (int row = 0; row < mass.rows(); ++row) {
    const double weight =
        row < structure.first_pressure ? 1 : continuity_weight * continuity_weight;
    weights_.insert(weights_.end(), layers_, structure.distribution.owned[row] != 0 ? weight : 0);
  }
}

std::vector<StepSolver::Method> StepSolver::choose_methods(const Sparse& mass,
                                                           const Sparse& stiffness) const {
  using Type = problem::Solver::Type;
  const Structure& structure = *structure_;
  if (options_.settings.type == Type::direct) return {Method::direct};
  const double unknowns = structure.distribution.total(Vector(mass.rows(), 1), 1);
  const bool may_factorise = options_.settings.type == Type::automatic;
  const bool in_3d = structure.dim == 3;
  if (structure.saddle_point) {
    const double largest_direct = in_3d                ? knob("S3", 4000)
                                  : ranks::count() > 1 ? 5000
                                                       : knob("S2", 200000);
    if (may_factorise && unknowns <= largest_direct) return {Method::direct};
    return {Method::multigrid, Method::direct};
  }
  if (may_factorise && unknowns <= knob("SMALL", 300)) return {Method::direct};

  // ILU's iterations grow with the number of cells that a step's diffusion or convection reaches
  // across; the count of rows in which A outweighs gamma M stands in for that.
  const Vector mass_sizes = row_sizes(mass, structure.distribution);
  Vector is_stiff = row_sizes(stiffness, structure.distribution);
  const double stiff_ratio = knob("RATIO", 100) * mean_rate(rate_);
  for (int row = 0; row < mass.rows(); ++row)
    is_stiff[row] = mass_sizes[row] > 0 && is_stiff[row] > stiff_ratio * mass_sizes[row] ? 1 : 0;
  if (structure.distribution.total(is_stiff, 1) <= (in_3d ? knob("ST3", 100000) : knob("ST2", 300)))
    return {Method::incomplete, in_3d ? Method::multigrid : Method::direct, Method::direct};
  if (may_factorise && !in_3d && unknowns <= (ranks::count() > 1 ? 20000 : 500000))
    return {Method::direct};
  return {Method::multigrid, Method::direct};
}

LinearMap StepSolver::make_preconditioner(Method method, const Sparse& mass,
                                          const Sparse& stiffness) const {
  const Structure& structure = *structure_;
  const Distribution& distribution = structure.distribution;
  const int size = mass.rows();
  const int split = structure.first_pressure;
  if (method == Method::direct) {
    Sparse regular = stiffness;
    if (structure.floating_pressure) {
      const Vector sizes = row_sizes(stiffness, distribution);
      const double amount = ranks::max(size > split ? sizes[split] : 0.) / continuity_weight_;
      pin_one_unknown(regular, distribution, split, -amount);
    }
    if (ranks::count() == 1) return diagonalised_inverse(rate_, mass, regular, *structure.analysis);
    return shifted_inverse(
        rate_, make_distributed_direct(add(regular, mean_rate(rate_), mass), distribution));
  }

  const Sparse shifted = add(stiffness, mean_rate(rate_), mass);
  if (method == Method::incomplete) return shifted_inverse(rate_, make_ilu(shifted, distribution));
  if (!structure.saddle_point)
    return shifted_inverse(rate_, make_amg(shifted, distribution, false));

  StokesBlocks blocks;
  blocks.velocity_distribution = distribution.part(0, split);
  blocks.velocity_inverse = shifted_inverse(
      rate_, make_amg(block(shifted, 0, split, 0, split), blocks.velocity_distribution, true));
  blocks.gradient = block(shifted, 0, split, split, size);
  blocks.viscosity = pressure_operators_->viscosity;
  const Distribution pressures = distribution.part(split, size);
  blocks.pressure_mass = make_ilu(pressure_operators_->mass, pressures);
  Sparse laplacian = pressure_operators_->laplacian;
  if (structure.floating_pressure)
    pin_one_unknown(laplacian, pressures, 0, ranks::max(size > split ? laplacian.values[0] : 0.));
  blocks.pressure_laplacian = make_amg(laplacian, pressures, true);
  return stokes_inverse(rate_, std::move(blocks));
}

const LinearMap& StepSolver::preconditioner(std::size_t choice) const {
  if (choice == 0) return preconditioners_.front();
  made_[choice].run([&] {
    const Phase phase("factorise");
    const auto [mass, stiffness] = frozen_matrices();
    preconditioners_[choice] = make_preconditioner(methods_[choice], mass, stiffness);
  });
  return preconditioners_[choice];
}

/// Interpolated boundary values of a closed box have a small net flux, with which the continuity
/// equations have no solution. It is spread over the domain as a constant divergence.
void StepSolver::remove_net_flux(Vector& residual) const {
  const Structure& structure = *structure_;
  const Vector& shares = structure.pressure_shares;
  Vector net(layers_);
  double* continuity = residual.data() + std::size_t(structure.first_pressure) * layers_;
  for (std::size_t i = 0; i < shares.size(); ++i)
    for (int l = 0; l < layers_; ++l)
      if (structure.distribution.owned[structure.first_pressure + i] != 0)
        net[l] += continuity[i * layers_ + l];
  ranks::sum(net);
  for (std::size_t i = 0; i < shares.size(); ++i)
    for (int l = 0; l < layers_; ++l) continuity[i * layers_ + l] -= shares[i] * net[l];
}

void StepSolver::remove_mean_pressure(Vector& solution) const {
  const Structure& structure = *structure_;
  const Vector& shares = structure.pressure_shares;
  Vector mean(layers_);
  double* pressure = solution.data() + std::size_t(structure.first_pressure) * layers_;
  for (std::size_t i = 0; i < shares.size(); ++i)
    for (int l = 0; l < layers_; ++l)
      if (structure.distribution.owned[structure.first_pressure + i] != 0)
        mean[l] += shares[i] * pressure[i * layers_ + l];
  ranks::sum(mean);
  for (std::size_t i = 0; i < shares.size(); ++i)
    for (int l = 0; l < layers_; ++l) pressure[i * layers_ + l] -= mean[l];
}

StepSolver::Result StepSolver::solve(double length, const Vector& right_side, Vector start,
                                     const Vector& guess) const {
  const Phase phase("solve");
  const Structure& structure = *structure_;
  const Constraints& constraints = structure.constraints;
  std::vector<KroneckerTerm> terms;
  for (const StepMatrix::Sample& sample : matrix_.samples) {
    terms.push_back({sample.rate, &sample.mass});
    if (sample.weight != 0) terms.push_back({length * sample.value, &sample.stiffness});
  }
  const auto times = [&](const Vector& x) {
    Vector y = multiply(terms, x);
    structure.distribution.sum_shared(y, layers_);
    return y;
  };
  const auto residual_of = [&](const Vector& x) {
    Vector residual = right_side;
    add_to(residual, -1, times(x));
    return residual;
  };
  const auto free_part = [&](const Vector& residual) {
    Vector part = constraints.restrict(residual, layers_);
    if (structure.floating_pressure) remove_net_flux(part);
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

  for (std::size_t choice = 0; choice < methods_.size(); ++choice) {
    const bool is_direct = methods_[choice] == Method::direct;
    const LinearMap& inverse = preconditioner(choice);
    const double tolerance =
        options_.settings.tolerance.value_or(options_.tolerance * (is_direct ? 1e-3 : 1));
    Vector correction;
    const Iteration iteration =
        gmres([&](const Vector& y) { return free_part(times(constraints.prolong(y, layers_))); },
              [&](const Vector& r) { return inverse(multiply_in_time(inverse_value_, r)); },
              residual, weights_, tolerance * scale, 400, correction);
    if (knob("TRACE", 0) > 0)
      fprintf(stderr, "n=%d s=%d stokes=%d method=%d its=%d res=%.1e\n",
              structure.distribution.size(), layers_, structure.saddle_point, int(methods_[choice]),
              iteration.steps, iteration.residual / scale);
    // Rounding may keep an iteration just short of a very small tolerance.
    if (iteration.residual <= std::max(tolerance, is_direct ? 1e-7 : 1e-10) * scale) {
      add_to(start, 1, constraints.prolong(correction, layers_));
      if (structure.floating_pressure) remove_mean_pressure(start);
      Vector reaction = constraints.fixed_part(residual_of(start), layers_);
      return {std::move(start), std::move(reaction), iteration.steps};
    }
    if (is_direct)
      throw RunError(fmt::format("the linear solver stalled at a relative residual of {:.1e}",
                                 iteration.residual / scale));
    options_.note(methods_[choice + 1] == Method::direct
                      ? "An iteration did not converge; falling back to the direct solver."
                      : "An iteration with ILU did not converge; falling back to multigrid.");
  }
  throw RunError("no linear solver converged");
}

}  // namespace slabflow::algebra
