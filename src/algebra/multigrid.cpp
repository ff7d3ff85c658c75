#include "slabflow/algebra/multigrid.h"
#include "slabflow/algebra/convective_blocks.h"

#include <deal.II/lac/precondition.h>
#include <deal.II/lac/vector.h>

#include <algorithm>
#include <cmath>

#include "slabflow/algebra/gmres.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/threads.h"

namespace slabflow::algebra {
namespace {

/// The matrix A of the fine level, whose shares on the ranks are summed.
struct Level {
  /// Applies a map for the matrix to each of the components that share it, side by side.
  template <typename Map>
  Vector for_copies(const Vector& x, int n_time_nodes, const Map& map) const {
    if (copies == 1) return map(x, n_time_nodes);
    const std::size_t rows = matrix.rows();
    const auto swapped = [&](const Vector& from, std::size_t outer, std::size_t inner) {
      Vector to(from.size());
      for (std::size_t i = 0; i < outer; ++i)
        for (std::size_t j = 0; j < inner; ++j)
          for (int l = 0; l < n_time_nodes; ++l)
            to[(j * outer + i) * n_time_nodes + l] = from[(i * inner + j) * n_time_nodes + l];
      return to;
    };
    return swapped(map(swapped(x, copies, rows), copies * n_time_nodes), rows, copies);
  }

  Vector times(const Vector& x, int n_time_nodes) const {
    return for_copies(x, n_time_nodes, [&](const Vector& all, int width) {
      Vector y = multiply(matrix, all, width);
      distribution.sum_shared(y, width);
      return y;
    });
  }

  Vector residual(Vector right_side, const Vector& x, int n_time_nodes) const {
    add_to(right_side, -1, times(x, n_time_nodes));
    return right_side;
  }
  Vector diagonal() const {
    const Pattern& pattern = *matrix.pattern;
    Vector result(pattern.rows());
    for (int row = 0; row < pattern.rows(); ++row)
      for (std::size_t entry = pattern.starts[row]; entry < pattern.starts[row + 1]; ++entry)
        if (pattern.columns[entry] == row) result[row] = matrix.values[entry];
    distribution.sum_shared(result, 1);
    return result;
  }

  Sparse matrix;
  Distribution distribution;
  int copies = 1;
};

/// Of diag(A)^-1 A, by the power method from a fixed rough vector. deal.II's own estimate would
/// sum over one rank only.
double largest_eigenvalue(const Level& level, const Vector& diagonal) {
  constexpr int iterations = 15;
  Vector x(diagonal.size());
  Vector weights(x.size());
  for (std::size_t row = 0; row < x.size(); ++row) {
    x[row] = std::sin(0.7 * static_cast<double>(row * row % 1009) + 1) / std::sqrt(diagonal[row]);
    weights[row] = level.distribution.owned[row] != 0 ? diagonal[row] : 0;
  }
  level.distribution.update_ghosts(x, 1);
  double growth = weighted_norm(x, weights);
  for (int iteration = 0; iteration < iterations; ++iteration) {
    x = level.times(x, 1);
    for (std::size_t row = 0; row < x.size(); ++row) x[row] /= growth * diagonal[row];
    growth = weighted_norm(x, weights);
  }
  return growth;
}

#if DEAL_II_VERSION_GTE(9, 7, 0)
using Observable = dealii::EnableObserverPointer;
#else
using Observable = dealii::Subscriptor;
#endif

/// A (x) 1 on all time nodes, as deal.II's smoother wants it.
class LevelOperator : public Observable {
 public:
  using Index = dealii::types::global_dof_index;

  LevelOperator(const Level& level, const Vector& diagonal, int n_time_nodes)
      : level_(level), diagonal_(diagonal), n_time_nodes_(n_time_nodes) {}

  Index m() const { return diagonal_.size() * n_time_nodes_; }
  double el(Index row, Index column) const {
    SLABFLOW_ASSERT(row == column);
    return diagonal_[row / n_time_nodes_];
  }
  void vmult(dealii::Vector<double>& y, const dealii::Vector<double>& x) const {
    const Vector product = level_.times({x.begin(), x.end()}, n_time_nodes_);
    std::copy(product.begin(), product.end(), y.begin());
  }

 private:
  const Level& level_;
  const Vector& diagonal_;
  int n_time_nodes_;
};

/// deal.II's Chebyshev smoother, for a positive definite matrix. It needs products only, so it runs
/// on all threads, and smooths as well on many ranks as on one.
class Chebyshev : public SpatialInverse {
 public:
  explicit Chebyshev(std::shared_ptr<const Level> level)
      : level_(std::move(level)),
        diagonal_(level_->diagonal()),
        largest_eigenvalue_(largest_eigenvalue(*level_, diagonal_)) {}

  Vector apply(const Vector& right_side, int n_time_nodes) const override {
    SLABFLOW_ASSERT(right_side.size() == diagonal_.size() * n_time_nodes);
    using Smoother = dealii::PreconditionChebyshev<LevelOperator, dealii::Vector<double>>;
    Smoother::AdditionalData settings;
    settings.degree = 3;
    settings.smoothing_range = 12;
    settings.eig_cg_n_iterations = 0;
    settings.max_eigenvalue = 1.2 * largest_eigenvalue_;
    Vector result;
    // deal.II's vectors start parallel work of their own.
    threads::isolated([&] {
      const LevelOperator matrix(*level_, diagonal_, n_time_nodes);
      Smoother smoother;
      smoother.initialize(matrix, settings);
      dealii::Vector<double> x(matrix.m());
      smoother.vmult(x, dealii::Vector<double>(right_side.begin(), right_side.end()));
      result.assign(x.begin(), x.end());
    });
    return result;
  }

 private:
  std::shared_ptr<const Level> level_;
  Vector diagonal_;
  double largest_eigenvalue_;
};

bool is_symmetric(const FrozenStep& step, const Auxiliaries& auxiliaries) {
  return step.structure->saddle_point && !auxiliaries.is_convective;
}

/// gamma M + A, or its velocity block.
Sparse matrix_of_level(const FrozenStep& step, const Auxiliaries& auxiliaries, bool is_velocity) {
  if (!is_velocity) return step.shifted();
  const int size = step.structure->first_multiplier;
  return auxiliaries.is_convective ? diagonal_blocks(step)
                                   : block(step.shifted(), 0, size, 0, size);
}

Sparse coarse_matrix(const FrozenStep& fine, const Auxiliaries& auxiliaries) {
  const bool is_velocity = fine.structure->saddle_point;
  Sparse matrix =
      matrix_of_level(FrozenStep(*auxiliaries.coarse, fine.rate), auxiliaries, is_velocity);
  return is_velocity && auxiliaries.is_convective ? upwinded(std::move(matrix)) : matrix;
}

/// With the smoother S, the prolongation P from Q_1, and a cycle C of algebraic multigrid there:
/// x = S b,  x += P C P^T (b - A x),  x += S (b - A x).
class TwoLevel : public SpatialInverse {
 public:
  TwoLevel(std::shared_ptr<const Level> level, const FrozenStep& step,
           const Auxiliaries& auxiliaries)
      : level_(std::move(level)),
        fine_(step.structure),
        coarse_(auxiliaries.coarse->structure),
        primary_(fine_->distribution.part(0, fine_->first_multiplier)),
        prolongation_(auxiliaries.prolongation),
        restriction_(transposed(prolongation_, coarse_->distribution.size())),
        smoother_(is_symmetric(step, auxiliaries) ? std::make_unique<Chebyshev>(level_)
                                                  : make_ilu(level_->matrix, level_->distribution)),
        coarse_inverse_(make_amg(coarse_matrix(step, auxiliaries), coarse_->distribution,
                                 is_symmetric(step, auxiliaries))) {}

  Vector apply(const Vector& right_side, int n_time_nodes) const override {
    Vector x = smoothed(right_side, n_time_nodes);
    add_to(x, 1, coarse_correction(level_->residual(right_side, x, n_time_nodes), n_time_nodes));
    add_to(x, 1, smoothed(level_->residual(right_side, x, n_time_nodes), n_time_nodes));
    return x;
  }

 private:
  Vector smoothed(const Vector& residual, int n_time_nodes) const {
    return level_->for_copies(residual, n_time_nodes, [&](const Vector& all, int width) {
      return smoother_->apply(all, width);
    });
  }

  /// P C P^T r. Each level works in its free directions, and P between all unknowns.
  Vector coarse_correction(Vector residual, int n_time_nodes) const {
    SLABFLOW_ASSERT(residual.size() == std::size_t(fine_->first_multiplier) * n_time_nodes);
    // The constraints expect room for a multiplier.
    const std::size_t size = residual.size();
    residual.resize(std::size_t(fine_->distribution.size()) * n_time_nodes);
    Vector coarse =
        multiply(restriction_, fine_->constraints.prolong(residual, n_time_nodes), n_time_nodes);
    coarse_->distribution.sum_shared(coarse, n_time_nodes);
    coarse =
        coarse_inverse_->apply(coarse_->constraints.restrict(coarse, n_time_nodes), n_time_nodes);
    Vector fine =
        multiply(prolongation_, coarse_->constraints.prolong(coarse, n_time_nodes), n_time_nodes);
    primary_.sum_shared(fine, n_time_nodes);
    fine.resize(residual.size());
    fine = fine_->constraints.restrict(fine, n_time_nodes);
    fine.resize(size);
    return fine;
  }

  std::shared_ptr<const Level> level_;
  std::shared_ptr<const Structure> fine_, coarse_;
  Distribution primary_;
  Sparse prolongation_, restriction_;
  SpatialInversePtr smoother_, coarse_inverse_;
};

}  // namespace

SpatialInversePtr make_multigrid(const FrozenStep& step, const Auxiliaries& auxiliaries) {
  const Structure& structure = *step.structure;
  const int size = structure.first_multiplier;
  if (structure.saddle_point && auxiliaries.is_convective && auxiliaries.coarse &&
      has_like_components(step))
    return std::make_unique<TwoLevel>(
        std::make_shared<const Level>(Level{mean_diagonal_block(step),
                                            structure.distribution.part(0, size / structure.dim),
                                            structure.dim}),
        step, auxiliaries);
  const auto level = std::make_shared<const Level>(
      Level{matrix_of_level(step, auxiliaries, structure.saddle_point),
            structure.distribution.part(0, size)});
  if (!auxiliaries.coarse)
    return make_amg(level->matrix, level->distribution, structure.saddle_point);
  return std::make_unique<TwoLevel>(level, step, auxiliaries);
}

}  // namespace slabflow::algebra
