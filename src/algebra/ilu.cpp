#include <algorithm>

#include "slabflow/algebra/packed.h"
#include "slabflow/algebra/spatial_inverse.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

/// One triangle without its diagonal. Single precision halves the memory traffic, and costs a
/// preconditioner nothing.
struct Triangle {
  Pattern pattern;
  std::vector<float> values;
};

/// value - (that row of the triangle) * x. The row's entries come oldest unknown first, so that
/// only its last ones wait for the row before; two sums hide the latency of the additions.
SLABFLOW_INLINE VectorizedDouble eliminate(const Triangle& triangle, std::size_t row,
                                           VectorizedDouble value, const VectorizedDouble* x) {
  const int* columns = triangle.pattern.columns.data();
  const float* values = triangle.values.data();
  const std::size_t end = triangle.pattern.starts[row + 1];
  std::size_t entry = triangle.pattern.starts[row];
  VectorizedDouble other = 0;
  for (; entry + 1 < end; entry += 2) {
    other += double(values[entry]) * x[columns[entry]];
    value -= double(values[entry + 1]) * x[columns[entry + 1]];
  }
  if (entry < end) other += double(values[entry]) * x[columns[entry]];
  return value - other;
}

/// x = (L D U)^-1 x, for four time nodes at once. `upper` holds U from its last row to its first.
SLABFLOW_VECTORISED void substitute(const Triangle& lower, const Vector& inverse_pivots,
                                    const Triangle& upper, VectorizedDouble* x) {
  const std::size_t size = inverse_pivots.size();
  for (std::size_t row = 0; row < size; ++row) x[row] = eliminate(lower, row, x[row], x);
  for (std::size_t step = 0; step < size; ++step) {
    const std::size_t row = size - 1 - step;
    x[row] = eliminate(upper, step, inverse_pivots[row] * x[row], x);
  }
}

/// L D U equals the matrix on its pattern. L and U have that pattern, and ones on the diagonal.
class Ilu : public SpatialInverse {
 public:
  Ilu(Sparse matrix, Distribution distribution)
      : distribution_(std::move(distribution)), inverse_pivots_(matrix.rows()) {
    const std::vector<std::size_t> diagonal = factorise(matrix);
    const Pattern& pattern = *matrix.pattern;
    for (Triangle* triangle : {&lower_, &upper_}) {
      triangle->pattern.columns.reserve(pattern.columns.size() / 2);
      triangle->values.reserve(pattern.columns.size() / 2);
    }
    for (int row = 0; row < matrix.rows(); ++row) {
      for (std::size_t entry = pattern.starts[row]; entry < diagonal[row]; ++entry) {
        lower_.pattern.columns.push_back(pattern.columns[entry]);
        lower_.values.push_back(static_cast<float>(matrix.values[entry]));
      }
      lower_.pattern.end_row();
    }
    for (int row = matrix.rows(); row-- > 0;) {
      for (std::size_t entry = pattern.starts[row + 1]; --entry > diagonal[row];) {
        upper_.pattern.columns.push_back(pattern.columns[entry]);
        upper_.values.push_back(static_cast<float>(matrix.values[entry] * inverse_pivots_[row]));
      }
      upper_.pattern.end_row();
    }
  }

  Vector apply(const Vector& x, int n_time_nodes) const override {
    SLABFLOW_ASSERT(x.size() == inverse_pivots_.size() * n_time_nodes);
    Vector y(x.size());
    for (int time_node = 0; time_node < n_time_nodes; time_node += VectorizedDouble::count) {
      std::vector<VectorizedDouble> packed = pack(x, n_time_nodes, time_node);
      substitute(lower_, inverse_pivots_, upper_, packed.data());
      unpack(packed, n_time_nodes, time_node, y);
    }
    distribution_.update_ghosts(y, n_time_nodes);
    return y;
  }

 private:
  /// Overwrites the matrix with L and D U, and returns where its diagonal entries are.
  std::vector<std::size_t> factorise(Sparse& matrix) {
    const std::vector<std::size_t>& starts = matrix.pattern->starts;
    const int* columns = matrix.pattern->columns.data();
    double* values = matrix.values.data();
    std::vector<std::size_t> diagonal(matrix.rows());
    // Fill outside the pattern lands in entries of this row that are set before they are read.
    Vector dense_row(matrix.rows());
    for (int row = 0; row < matrix.rows(); ++row) {
      for (std::size_t entry = starts[row]; entry < starts[row + 1]; ++entry)
        dense_row[columns[entry]] = values[entry];
      SLABFLOW_ASSERT(std::binary_search(columns + starts[row], columns + starts[row + 1], row));
      std::size_t entry = starts[row];
      for (; columns[entry] < row; ++entry) {
        const int pivot = columns[entry];
        const double factor = dense_row[pivot] *= inverse_pivots_[pivot];
        for (std::size_t in_pivot_row = diagonal[pivot] + 1; in_pivot_row < starts[pivot + 1];
             ++in_pivot_row)
          dense_row[columns[in_pivot_row]] -= factor * values[in_pivot_row];
      }
      diagonal[row] = entry;
      inverse_pivots_[row] = 1 / dense_row[row];
      for (entry = starts[row]; entry < starts[row + 1]; ++entry)
        values[entry] = dense_row[columns[entry]];
    }
    return diagonal;
  }

  Distribution distribution_;
  Vector inverse_pivots_;
  Triangle lower_, upper_;
};

/// Completes the block of this rank's own unknowns with the other ranks' shares of it, as far as
/// the pattern goes, and leaves the identity for the ghosts.
void keep_owned_block(Sparse& matrix, const Distribution& distribution) {
  // Its row and column are places in the list of unknowns that two ranks share.
  struct Share {
    int row, column;
    double value;
  };
  const Pattern& pattern = *matrix.pattern;
  ranks::Mail<Share> outgoing(ranks::count());
  std::vector<int> place(matrix.rows(), -1);
  for (const Distribution::Neighbour& owner : distribution.neighbours) {
    for (std::size_t i = 0; i < owner.borrowed.size(); ++i)
      place[owner.borrowed[i]] = static_cast<int>(i);
    for (const int row : owner.borrowed)
      for (std::size_t entry = pattern.starts[row]; entry < pattern.starts[row + 1]; ++entry)
        if (const int column = place[pattern.columns[entry]]; column >= 0)
          outgoing[owner.rank].push_back({place[row], column, matrix.values[entry]});
    for (const int row : owner.borrowed) place[row] = -1;
  }
  const ranks::Mail<Share> incoming = ranks::exchange(std::move(outgoing));
  for (const Distribution::Neighbour& sender : distribution.neighbours)
    for (const Share& share : incoming[sender.rank]) {
      SLABFLOW_ASSERT(std::size_t(std::max(share.row, share.column)) < sender.lent.size());
      const int row = sender.lent[share.row];
      const int column = sender.lent[share.column];
      const int* columns = pattern.columns.data();
      const int* last = columns + pattern.starts[row + 1];
      const int* found = std::lower_bound(columns + pattern.starts[row], last, column);
      if (found != last && *found == column) matrix.values[found - columns] += share.value;
    }
  for (int row = 0; row < matrix.rows(); ++row)
    for (std::size_t entry = pattern.starts[row]; entry < pattern.starts[row + 1]; ++entry)
      if (distribution.owned[row] == 0 || distribution.owned[pattern.columns[entry]] == 0)
        matrix.values[entry] = pattern.columns[entry] == row ? 1 : 0;
}

}  // namespace

SpatialInversePtr make_ilu(Sparse matrix, const Distribution& distribution) {
  SLABFLOW_ASSERT(matrix.rows() == distribution.size());
  if (ranks::count() > 1) keep_owned_block(matrix, distribution);
  return std::make_unique<Ilu>(std::move(matrix), distribution);
}

}  // namespace slabflow::algebra
