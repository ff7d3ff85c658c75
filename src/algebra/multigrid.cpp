#include "slabflow/algebra/multigrid.h"

#include <algorithm>
#include <cmath>

#include "slabflow/algebra/gmres.h"

namespace slabflow::algebra {
namespace {

/// A matrix whose shares on the ranks are summed.
struct Level {
  Vector times(const Vector& x, int layers) const {
    Vector y = multiply(matrix, x, layers);
    distribution.sum_shared(y, layers);
    return y;
  }
  Vector residual(Vector right_side, const Vector& x, int layers) const {
    add_to(right_side, -1, times(x, layers));
    return right_side;
  }

  Sparse matrix;
  Distribution distribution;
};

/// For a positive definite matrix. It needs products only, so it runs on all threads, and smooths
/// as well on many ranks as on one.
class Chebyshev : public SpatialInverse {
 public:
  explicit Chebyshev(std::shared_ptr<const Level> level)
      : level_(std::move(level)), diagonal_(level_->matrix.rows()) {
    const Pattern& pattern = *level_->matrix.pattern;
    for (int row = 0; row < pattern.rows(); ++row)
      for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e)
        if (pattern.columns[e] == row) diagonal_[row] = level_->matrix.values[e];
    level_->distribution.sum_shared(diagonal_, 1);
    largest_ = 1.2 * largest_eigenvalue();
  }

  Vector apply(const Vector& right_side, int layers) const override {
    constexpr int degree = 3;
    // It damps the eigenvalues down to the largest one divided by this.
    constexpr double range = 12;
    const double centre = largest_ * (1 + 1 / range) / 2;
    const double radius = largest_ - centre;
    Vector x(right_side.size());
    Vector step(x.size());
    double rho = radius / centre;
    for (int k = 0; k < degree; ++k) {
      const Vector residual = k == 0 ? right_side : level_->residual(right_side, x, layers);
      const double next_rho = k == 0 ? rho : 1 / (2 * centre / radius - rho);
      const double factor = k == 0 ? 1 / centre : 2 * next_rho / radius;
      for (std::size_t row = 0; row < diagonal_.size(); ++row) {
        const double scale = factor / diagonal_[row];
        for (std::size_t i = row * layers; i < (row + 1) * layers; ++i)
          x[i] += step[i] = next_rho * rho * step[i] + scale * residual[i];
      }
      rho = next_rho;
    }
    return x;
  }

 private:
  /// Of the matrix divided by its diagonal, by the power method from a fixed rough vector.
  double largest_eigenvalue() const {
    constexpr int iterations = 15;
    Vector x(diagonal_.size());
    Vector weights(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] = std::sin(0.7 * static_cast<double>(i * i % 1009) + 1) / std::sqrt(diagonal_[i]);
      weights[i] = level_->distribution.owned[i] != 0 ? diagonal_[i] : 0;
    }
    level_->distribution.update_ghosts(x, 1);
    double growth = weighted_norm(x, weights);
    for (int k = 0; k < iterations; ++k) {
      x = level_->times(x, 1);
      for (std::size_t i = 0; i < x.size(); ++i) x[i] /= growth * diagonal_[i];
      growth = weighted_norm(x, weights);
    }
    return growth;
  }

  std::shared_ptr<const Level> level_;
  Vector diagonal_;
  double largest_ = 1;
};

class TwoLevel : public SpatialInverse {
 public:
  TwoLevel(std::shared_ptr<const Level> level, const FrozenStep& step,
           const Auxiliaries& auxiliaries)
      : level_(std::move(level)),
        fine_(step.structure),
        coarse_(auxiliaries.coarse->structure),
        prolongation_(auxiliaries.prolongation),
        restriction_(transposed(prolongation_, coarse_->distribution.size())),
        smoother_(fine_->saddle_point ? std::make_unique<Chebyshev>(level_)
                                      : make_ilu(level_->matrix, level_->distribution)),
        coarse_inverse_(make_amg(FrozenStep(*auxiliaries.coarse, step.rate).shifted(),
                                 coarse_->distribution, fine_->saddle_point)) {}

  Vector apply(const Vector& right_side, int layers) const override {
    Vector x = smoother_->apply(right_side, layers);
    add_to(x, 1, coarse_correction(level_->residual(right_side, x, layers), layers));
    add_to(x, 1, smoother_->apply(level_->residual(right_side, x, layers), layers));
    return x;
  }

 private:
  Vector coarse_correction(Vector residual, int layers) const {
    // The constraints expect room for a pressure.
    const std::size_t size = residual.size();
    residual.resize(std::size_t(fine_->distribution.size()) * layers);
    Vector coarse = multiply(restriction_, fine_->constraints.prolong(residual, layers), layers);
    coarse_->distribution.sum_shared(coarse, layers);
    coarse = coarse_inverse_->apply(coarse_->constraints.restrict(coarse, layers), layers);
    Vector fine = multiply(prolongation_, coarse_->constraints.prolong(coarse, layers), layers);
    level_->distribution.sum_shared(fine, layers);
    fine.resize(residual.size());
    fine = fine_->constraints.restrict(fine, layers);
    fine.resize(size);
    return fine;
  }

  std::shared_ptr<const Level> level_;
  std::shared_ptr<const Structure> fine_, coarse_;
  Sparse prolongation_, restriction_;
  SpatialInversePtr smoother_, coarse_inverse_;
};

}  // namespace

SpatialInversePtr make_multigrid(const FrozenStep& step, const Auxiliaries& auxiliaries) {
  const Structure& structure = *step.structure;
  const int size = structure.first_pressure;
  const auto level = std::make_shared<const Level>(
      Level{structure.saddle_point ? block(step.shifted(), 0, size, 0, size) : step.shifted(),
            structure.distribution.part(0, size)});
  if (!auxiliaries.coarse)
    return make_amg(level->matrix, level->distribution, structure.saddle_point);
  return std::make_unique<TwoLevel>(level, step, auxiliaries);
}

}  // namespace slabflow::algebra
