#include "slabflow/algebra/gmres.h"

#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/vector_memory.templates.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "slabflow/algebra/vectorized.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/interrupt.h"
#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

constexpr int restart_length = 100;

SLABFLOW_VECTORISED double local_dot(const Vector& x, const Vector& y, const Vector& weights) {
  double sum = 0;
  const std::size_t size = x.size();
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < size; ++i) sum += weights[i] * x[i] * y[i];
  return sum;
}

/// What deal.II's solvers ask of a vector, with the weighted scalar product.
struct WeightedVector {
  using value_type = double;      // NOLINT(readability-identifier-naming)
  using size_type = std::size_t;  // NOLINT(readability-identifier-naming)

  void reinit(const WeightedVector& model, bool /*omit_zeroing*/ = false) {
    values.assign(model.values.size(), 0);
    weights = model.weights;
  }
  WeightedVector& operator=(double value) {
    std::fill(values.begin(), values.end(), value);
    return *this;
  }
  WeightedVector& operator*=(double factor) {
    for (double& value : values) value *= factor;
    return *this;
  }
  WeightedVector& operator/=(double divisor) { return *this *= 1 / divisor; }
  void add(double factor, const WeightedVector& x) { add_to(values, factor, x.values); }
  void sadd(double scale, double factor, const WeightedVector& x) {
    (*this *= scale).add(factor, x);
  }
  void equ(double factor, const WeightedVector& x) { (*this = x) *= factor; }

  /// All ranks get the same product, so all of them throw or none.
  double operator*(const WeightedVector& x) const {
    const double product = weighted_dot(values, x.values, *weights);
    if (!std::isfinite(product)) throw dealii::SolverControl::NoConvergence(0, product);
    return product;
  }
  double l2_norm() const { return std::sqrt(*this * *this); }
  double add_and_dot(double factor, const WeightedVector& x, const WeightedVector& y) {
    add(factor, x);
    return *this * y;
  }
  bool all_zero() const {
    return !ranks::any(std::any_of(values.begin(), values.end(), [](double x) { return x != 0; }));
  }
  std::size_t memory_consumption() const { return values.capacity() * sizeof(double); }

  Vector values;
  const Vector* weights = nullptr;
};

struct Operator {
  void vmult(WeightedVector& y, const WeightedVector& x) const {
    y.values = x.all_zero() ? x.values : map(x.values);
  }

  const LinearMap& map;
};

/// One cycle of GMRES from zero, whose steps are added to `steps`. A breakdown gives zero.
Vector gmres_cycle(const LinearMap& matrix, const LinearMap& preconditioner,
                   const WeightedVector& right_side, double target, int most_steps, int& steps) {
  using Solver = dealii::SolverGMRES<WeightedVector>;
  dealii::IterationNumberControl control(most_steps, target, false, false);
  // deal.II's default pool would keep the largest basis until the program ends.
  dealii::PrimitiveVectorMemory<WeightedVector> memory;
  Solver solver(control, memory, Solver::AdditionalData(most_steps + 2, true));
  WeightedVector x;
  x.reinit(right_side);
  try {
    solver.solve(Operator{matrix}, x, right_side, Operator{preconditioner});
    steps += static_cast<int>(control.last_step());
  } catch (const dealii::SolverControl::NoConvergence&) {
    x = 0;
  }
  return std::move(x.values);
}

}  // namespace

double weighted_dot(const Vector& x, const Vector& y, const Vector& weights) {
  SLABFLOW_ASSERT(x.size() == weights.size() && y.size() == weights.size());
  return ranks::sum(local_dot(x, y, weights));
}

double weighted_norm(const Vector& x, const Vector& weights) {
  return std::sqrt(weighted_dot(x, x, weights));
}

Iteration gmres(const LinearMap& matrix, const LinearMap& preconditioner, const Vector& right_side,
                const Vector& weights, double target, int most_steps, Vector& x,
                bool is_factorisation) {
  SLABFLOW_ASSERT(most_steps > 0);
  x.assign(right_side.size(), 0);
  WeightedVector residual{right_side, &weights};
  Iteration state{0, weighted_norm(right_side, weights)};
  // Adds a correction to x, and returns the ratio of the new residual to the old one.
  const auto correct = [&](Vector corrected, bool must_gain) {
    add_to(corrected, 1, x);
    Vector rest = right_side;
    add_to(rest, -1, matrix(corrected));
    const double norm = weighted_norm(rest, weights);
    if (must_gain && !(norm < state.residual)) return 1.;
    x = std::move(corrected);
    residual.values = std::move(rest);
    return norm / std::exchange(state.residual, norm);
  };

  // A cycle applies the preconditioner once more than it has steps. So plain corrections come
  // first, while they gain many digits each, or two more would do.
  for (bool is_plain = is_factorisation; state.residual > target && state.steps < most_steps;) {
    interrupt::check();
    if (is_plain) {
      ++state.steps;
      const double gain = correct(preconditioner(residual.values), true);
      is_plain = gain < 1e-2 || (gain < 0.2 && gain * gain * state.residual <= target);
      continue;
    }
    // Rounding limits what one cycle can gain; a restart refines the solution beyond that.
    const double cycle_target = std::max(target, 1e-13 * state.residual);
    const int length = std::min(restart_length, most_steps - state.steps);
    Vector correction =
        gmres_cycle(matrix, preconditioner, residual, cycle_target, length, state.steps);
    if (!(correct(std::move(correction), false) < 0.8)) break;
  }
  return state;
}

}  // namespace slabflow::algebra
