#pragma once

#include <array>
#include <memory>
#include <vector>

#include "slabflow/algebra/distribution.h"
#include "slabflow/algebra/sparse.h"
#include "slabflow/support/point.h"

namespace slabflow::algebra {

/// The directions in which the unknowns may move: the orthonormal columns of a square matrix P,
/// whose column is zero for each fixed direction.
class Constraints {
 public:
  /// The components of a vector at one node, of which only some combinations are free.
  struct Frame {
    std::vector<int> unknowns;
    std::vector<Point> free_directions;
  };

  Constraints() = default;
  Constraints(std::vector<char> fixed, const std::vector<Frame>& frames);

  /// P^T x
  Vector restrict(const Vector& x, int n_time_nodes) const;
  /// P y
  Vector prolong(const Vector& y, int n_time_nodes) const;
  /// (1 - P P^T) x
  Vector fixed_part(const Vector& x, int n_time_nodes) const;

  /// The pattern of P^T A P with its whole diagonal.
  std::shared_ptr<const Pattern> restrict(const Pattern& pattern) const;
  /// P^T A P on that pattern.
  Sparse restrict(const Sparse& matrix, const std::shared_ptr<const Pattern>& restricted) const;
  /// Makes a restricted matrix regular, by ones on the diagonal of fixed directions.
  void fill_diagonal(Sparse& restricted, const Distribution& distribution) const;

  bool is_fixed(int direction) const { return fixed_[direction] != 0; }

 private:
  /// Calls visit(column, weight, entry of `pattern`) for each contribution to a row of P^T A P.
  template <typename Visit>
  void for_restricted_row(const Pattern& pattern, int row, const Visit& visit) const;

  std::vector<char> fixed_;
  bool has_frames_ = false;
  Sparse prolongation_, restriction_;
};

}  // namespace slabflow::algebra
