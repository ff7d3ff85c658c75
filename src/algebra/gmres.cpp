#include "slabflow/algebra/gmres.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "slabflow/algebra/lanes.h"
#include "slabflow/support/interrupt.h"
#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

constexpr std::size_t restart_length = 100;
/// Up to this many steps, keeping the preconditioned vectors saves applying the preconditioner
/// again.
constexpr std::size_t kept_directions = 12;

SLABFLOW_VECTORISED double local_dot(const Vector& x, const Vector& y, const Vector& weights) {
  double sum = 0;
  const std::size_t size = x.size();
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < size; ++i) sum += weights[i] * x[i] * y[i];
  return sum;
}

/// The least-squares problem of GMRES, kept triangular by Givens rotations.
class Hessenberg {
 public:
  explicit Hessenberg(double residual) : right_side_{residual} {}

  void add_column(Vector column) {
    const std::size_t k = columns_.size();
    for (std::size_t i = 0; i < k; ++i) rotate(i, column[i], column[i + 1]);
    const double length = std::hypot(column[k], column[k + 1]);
    rotations_.emplace_back(column[k] / length, column[k + 1] / length);
    column[k] = length;
    right_side_.push_back(0);
    rotate(k, right_side_[k], right_side_[k + 1]);
    columns_.push_back(std::move(column));
  }

  double residual() const { return std::abs(right_side_.back()); }

  Vector coefficients() const {
    Vector y(right_side_.begin(), right_side_.end() - 1);
    for (std::size_t j = y.size(); j-- > 0;) {
      y[j] /= columns_[j][j];
      for (std::size_t i = 0; i < j; ++i) y[i] -= columns_[j][i] * y[j];
    }
    return y;
  }

 private:
  void rotate(std::size_t i, double& a, double& b) const {
    const auto [cosine, sine] = rotations_[i];
    const double rotated = cosine * a + sine * b;
    b = cosine * b - sine * a;
    a = rotated;
  }

  std::vector<Vector> columns_;
  std::vector<std::pair<double, double>> rotations_;
  Vector right_side_;
};

/// Modified Gram-Schmidt; returns the new column of the Hessenberg matrix.
Vector orthogonalise(const std::vector<Vector>& basis, const Vector& weights, Vector& next) {
  Vector column;
  for (const Vector& earlier : basis) {
    column.push_back(weighted_dot(earlier, next, weights));
    add_to(next, -column.back(), earlier);
  }
  column.push_back(weighted_norm(next, weights));
  return column;
}

Vector scaled(Vector x, double factor) {
  for (double& entry : x) entry *= factor;
  return x;
}

}  // namespace

double weighted_dot(const Vector& x, const Vector& y, const Vector& weights) {
  return ranks::sum(local_dot(x, y, weights));
}

double weighted_norm(const Vector& x, const Vector& weights) {
  return std::sqrt(weighted_dot(x, x, weights));
}

Iteration gmres(const LinearMap& matrix, const LinearMap& preconditioner, const Vector& right_side,
                const Vector& weights, double target, int most_steps, Vector& x) {
  x.assign(right_side.size(), 0);
  Vector residual = right_side;
  Iteration state{0, weighted_norm(residual, weights)};
  while (state.residual > target && state.steps < most_steps) {
    interrupt::check();
    std::vector<Vector> basis;
    std::vector<Vector> directions;
    basis.push_back(scaled(std::move(residual), 1 / state.residual));
    Hessenberg hessenberg(state.residual);
    // Rounding limits what one cycle can gain; a restart refines the solution beyond that.
    const double cycle_target = std::max(target, 1e-13 * state.residual);
    while (true) {
      Vector direction = preconditioner(basis.back());
      Vector next = matrix(direction);
      if (directions.size() < kept_directions) directions.push_back(std::move(direction));
      const Vector column = orthogonalise(basis, weights, next);
      hessenberg.add_column(column);
      ++state.steps;
      if (!(hessenberg.residual() > cycle_target) || state.steps == most_steps ||
          basis.size() == restart_length)
        break;
      basis.push_back(scaled(std::move(next), 1 / column.back()));
    }
    const Vector coefficients = hessenberg.coefficients();
    Vector rest(x.size());
    for (std::size_t j = 0; j < coefficients.size(); ++j)
      add_to(j < kept_directions ? x : rest, coefficients[j],
             j < kept_directions ? directions[j] : basis[j]);
    if (coefficients.size() > kept_directions) add_to(x, 1, preconditioner(rest));

    residual = right_side;
    add_to(residual, -1, matrix(x));
    const double before = std::exchange(state.residual, weighted_norm(residual, weights));
    if (!(state.residual < 0.8 * before)) break;
  }
  return state;
}

}  // namespace slabflow::algebra
