#include "slabflow/slab/newton.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "slabflow/slab/first_guess.h"
#include "slabflow/slab/pseudo_time.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/interrupt.h"
#include "slabflow/support/phases.h"
#include "slabflow/support/ranks.h"

namespace slabflow::slab {
namespace {

using algebra::StepResult;

/// Of each linear solve. The next correction makes up for it.
constexpr double linear_tolerance = 1e-2;
/// A derivative is kept while each correction is at most this part of the one before.
constexpr double good_contraction = 0.25;
constexpr double near_change = 1e-3;
constexpr double sure_contraction = 0.7;
/// Corrections that stop shrinking below this relative size are rounding.
constexpr double rounding_change = 1e-7;
/// A component this far below the largest may be zero but for rounding.
constexpr double negligible = 1e-8;
/// A step in pseudo-time should change the solution by the first part, and at most by the second.
constexpr double wanted_change = 0.15;
constexpr double largest_change = 0.4;
constexpr int most_pseudo_steps = 120;

}  // namespace

/// The equations of one step, at a state that it keeps in the step's solution.
class Newton::System {
 public:
  System(const Newton& newton, const Step& of_step, const Discretisation& on,
         const Vector& boundary_values)
      : step(of_step),
        newton_(newton),
        equation_(newton.equation_),
        on_(on),
        boundary_values_(boundary_values),
        n_time_nodes_(equation_.order.time + 1) {}

  void move_to(const Vector& x) {
    const Phase phase("residual");
    interrupt::check();
    step.slab->solution[step.index] = on_.dofs.expand(x, n_time_nodes_);
    integrands_ = equation_.integrands(step, true);
    residual_ = on_.dofs.sum(residual({equation_, step, *integrands_}, equation_.order,
                                      equation_.accuracy(equation_.order)));
    mismatch_ = boundary_values_;
    algebra::add_to(mismatch_, -1, x);
    mismatch_ = on_.structure->constraints.fixed_part(mismatch_, n_time_nodes_);
  }

  std::shared_ptr<const algebra::StepSolver> derivative(double shift = 0) const {
    const ShiftedIntegrands shifted(*integrands_, equation_.primary_components(), shift);
    algebra::SolverOptions options{newton_.settings_, linear_tolerance, nullptr, 3};
    options.gives_boundary_residual = !equation_.is_flow;
    return saying_where(equation_, step, Direction::primal, [&] {
      return make_solver({equation_, step, shifted}, on_, equation_.order, Direction::primal,
                         options, newton_.reporter_);
    });
  }

  /// It also brings the boundary values. Empty if the linear solver fails.
  std::optional<StepResult> correction(const algebra::StepSolver& derivative) {
    try {
      StepResult result = derivative.solve(step.length(), residual_, mismatch_, {});
      result.iterations = most_iterations_ = std::max(most_iterations_, result.iterations);
      return result;
    } catch (const RunError&) {
      return {};
    }
  }

  bool is_rounding(const algebra::StepSolver& derivative, const Vector& x) const {
    return derivative.is_rounding(residual_, x);
  }

  /// The root mean square of each component but a multiplier, which follows the others. Those of a
  /// velocity count together.
  std::vector<double> sizes(const Vector& x) const {
    const SystemDoFs& dofs = on_.dofs;
    std::vector<double> squares(equation_.is_flow ? 1 : equation_.primary_components());
    for (int c = 0; c < equation_.primary_components(); ++c)
      for (int i = dofs.offset(c); i < dofs.offset(c + 1); ++i)
        for (int l = 0; l < n_time_nodes_ && dofs.distribution().owned[i] != 0; ++l)
          squares[equation_.is_flow ? 0 : c] += std::pow(x[std::size_t(i) * n_time_nodes_ + l], 2);
    ranks::sum(squares);
    for (double& square : squares) square = std::sqrt(square);
    return squares;
  }

  /// The sizes against which corrections of x by about that much are measured.
  std::vector<double> scales(Vector x, const Vector& correction) const {
    std::vector<double> scales = sizes(x);
    algebra::add_to(x, 1, correction);
    const std::vector<double> after = sizes(x);
    const double least = negligible * *std::max_element(after.begin(), after.end());
    for (std::size_t c = 0; c < scales.size(); ++c)
      scales[c] = std::max({scales[c], after[c], least});
    return scales;
  }

  /// Infinite where there is no correction.
  double change(const std::optional<StepResult>& correction,
                const std::vector<double>& scales) const {
    if (!correction) return HUGE_VAL;
    const std::vector<double> changes = sizes(correction->solution);
    double largest = 0;
    for (std::size_t c = 0; c < changes.size(); ++c) {
      if (!std::isfinite(changes[c])) return HUGE_VAL;
      if (changes[c] > 0) largest = std::max(largest, changes[c] / scales[c]);
    }
    return largest;
  }

  const Step& step;
  /// The relative size of the last correction that was tried.
  double last_change = 1;

 private:
  const Newton& newton_;
  const Equation& equation_;
  const Discretisation& on_;
  const Vector& boundary_values_;
  int n_time_nodes_;
  std::unique_ptr<const Integrands> integrands_;
  Vector residual_, mismatch_;
  int most_iterations_ = 0;
};

Newton::Newton(const Equation& equation, const problem::Solver& settings, const Reporter& reporter)
    : equation_(equation),
      reporter_(reporter),
      settings_{settings.type, linear_tolerance},
      tolerance_(settings.tolerance.value_or(equation.newton_tolerance)) {}

/// A step is judged by the correction that the same derivative gives after it (Deuflhard's natural
/// monotonicity). That depends on no units, and is the next step if it is small.
std::optional<StepResult> Newton::iterate(System& system, Vector& x, int most_derivatives) {
  const double least_damping = equation_.is_flow ? 1. / 8 : 1. / 4096;
  bool is_fresh = false;
  std::optional<StepResult> correction;
  const auto renew = [&] {
    derivative_.reset();
    if (most_derivatives-- == 0) return false;
    derivative_ = system.derivative();
    correction = system.correction(*derivative_);
    return is_fresh = correction.has_value();
  };
  const auto finished = [&] {
    algebra::add_to(correction->solution, 1, x);
    return std::move(correction);
  };
  system.move_to(x);
  if (derivative_) correction = system.correction(*derivative_);
  if (!correction && !renew()) return {};
  // The first step brings the boundary values, and from rest it is that of the linear equation.
  bool may_grow = system.sizes(x).front() == 0;
  for (double damping = 1;;) {
    const std::vector<double> scales = system.scales(x, correction->solution);
    const double change = system.last_change = system.change(correction, scales);
    if (change <= tolerance_) return finished();
    Vector trial = x;
    algebra::add_to(trial, damping, correction->solution);
    system.move_to(trial);
    std::optional<StepResult> next = system.correction(*derivative_);
    const double contraction = system.change(next, scales) / change;
    const bool is_rounding =
        next && damping == 1 && contraction > good_contraction &&
        (system.is_rounding(*derivative_, trial) || (is_fresh && change <= rounding_change));
    if (is_rounding || contraction < 1 - damping / 4 || (next && may_grow)) {
      x = std::move(trial);
      correction = std::move(next);
      const bool is_good = damping == 1 && contraction <= good_contraction;
      if (is_rounding || (is_good && !may_grow && contraction * contraction * change <= tolerance_))
        return finished();
      is_fresh = may_grow = false;
      damping = std::min(1., 2 * damping);
      // What the derivative leaves out can make the end slow, but it is sure.
      if (!is_good && change < near_change && contraction < sure_contraction) ++most_derivatives;
      if (!is_good && !renew()) return {};
    } else if (!is_fresh) {
      system.move_to(x);
      if (!renew()) return {};
    } else if ((damping /= 2) < least_damping) {
      return {};
    }
  }
}

/// The steps grow for as long as they change the solution little, and end as Newton's.
std::optional<StepResult> Newton::settle(System& system, Vector& x) {
  derivative_.reset();
  system.move_to(x);
  const double first_shift = equation_.pseudo_time_shift(system.step);
  if (!(first_shift > 0)) return {};
  double shift = first_shift;
  for (int count = 0; count < most_pseudo_steps; ++count) {
    const std::optional<StepResult> correction = system.correction(*system.derivative(shift));
    const double change =
        correction ? system.change(correction, system.scales(x, correction->solution)) : HUGE_VAL;
    if (change > largest_change && shift < 1e3 * first_shift) {
      shift *= 4;
      continue;
    }
    if (!correction) return {};
    algebra::add_to(x, 1, correction->solution);
    if (change < wanted_change / 8 && shift < first_shift / 100) {
      Vector near = x;
      if (auto result = iterate(system, near, 6)) return result;
      derivative_.reset();
      shift *= 30;
    }
    shift *= std::clamp(change / wanted_change, 0.3, 2.);
    system.move_to(x);
  }
  return {};
}

StepResult Newton::solve(const Step& step, const Discretisation& on,
                         const Vector& boundary_values) {
  SLABFLOW_ASSERT(!equation_.is_linear);
  const std::pair key{step.mesh()->id, step.rounded_length()};
  if (std::exchange(derivative_key_, key) != key) derivative_.reset();
  // Where the step can be split, that is the better remedy, and it comes soon.
  const bool may_split = equation_.is_flow && equation_.evolves(0);
  System system(*this, step, on, boundary_values);
  Vector start;
  for (const auto guess_of : {guess_from_earlier_loop, guess_from_start}) {
    const BlockField guess = guess_of(equation_, step);
    if (guess.empty()) continue;
    Vector x = on.dofs.values(guess);
    const bool is_from_loop = guess_of == guess_from_earlier_loop;
    if (is_from_loop) start = x;
    if (auto result = iterate(system, x, may_split ? 8 : equation_.is_flow ? 15 : 50))
      return *std::move(result);
    derivative_.reset();
    if (!is_from_loop) start = std::move(x);
    if (may_split) continue;
    if (auto result = settle(system, start)) return *std::move(result);
  }
  throw NewtonFailure(
      failure_on(equation_, step, Direction::primal,
                 fmt::format("Newton's method did not converge: its last step would change the "
                             "solution by {:.1e} of its size",
                             system.last_change)),
      *step.slab);
}

}  // namespace slabflow::slab
