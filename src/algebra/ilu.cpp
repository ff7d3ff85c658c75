#include <algorithm>

#include "slabflow/algebra/packed.h"
#include "slabflow/algebra/spatial_inverse.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"
#include "slabflow/support/threads.h"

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
    other.native += double(values[entry]) * x[columns[entry]].native;
    value.native -= double(values[entry + 1]) * x[columns[entry + 1]].native;
  }
  if (entry < end) other += double(values[entry]) * x[columns[entry]];
  return value - other;
}

SLABFLOW_INLINE double eliminate(const Triangle& triangle, std::size_t row, double value,
                                 const double* x) {
  const Pattern& pattern = triangle.pattern;
  return value - gathered_dot(triangle.values.data(), pattern.columns.data(), pattern.starts[row],
                              pattern.starts[row + 1], x);
}

/// The factors of the rows from `first` on that meet no others, as one component's may.
struct Block {
  int first = 0;
  Triangle lower;
  Vector inverse_pivots;
  /// From its last row to its first.
  Triangle upper;
};

/// x = (L D U)^-1 x
template <typename Number>
SLABFLOW_INLINE void substitute_in(const Block& block, Number* x) {
  const std::size_t size = block.inverse_pivots.size();
  Number* own = x + block.first;
  for (std::size_t row = 0; row < size; ++row) own[row] = eliminate(block.lower, row, own[row], x);
  for (std::size_t step = 0; step < size; ++step) {
    const std::size_t row = size - 1 - step;
    own[row] = eliminate(block.upper, step, block.inverse_pivots[row] * own[row], x);
  }
}
SLABFLOW_VECTORISED void substitute(const Block& block, VectorizedDouble* x) {
  substitute_in(block, x);
}
SLABFLOW_VECTORISED void substitute(const Block& block, double* x) { substitute_in(block, x); }

/// The rows at which blocks start, and the end. Each has enough rows to be worth a thread.
std::vector<int> block_starts(const Pattern& pattern) {
  constexpr int fewest_rows = 2000;
  std::vector<int> starts{0};
  int reach = 0;
  for (int row = 0; row < pattern.rows(); ++row) {
    SLABFLOW_ASSERT(pattern.starts[row] < pattern.starts[row + 1]);
    if (row >= reach && row >= starts.back() + fewest_rows) starts.push_back(row);
    while (pattern.columns[pattern.starts[row]] < starts.back()) starts.pop_back();
    reach = std::max(reach, pattern.columns[pattern.starts[row + 1] - 1] + 1);
  }
  starts.push_back(pattern.rows());
  return starts;
}

/// Row by row, so that only the factors take memory.
Block factorise(const Sparse& matrix, int first, int last) {
  const Pattern& pattern = *matrix.pattern;
  const int* columns = pattern.columns.data();
  Block block{first, {}, Vector(last - first), {}};
  const std::size_t half = (pattern.starts[last] - pattern.starts[first]) / 2;
  block.lower.pattern.columns.reserve(half);
  block.lower.values.reserve(half);
  // D U, in full precision until all rows have used it.
  Vector upper;
  upper.reserve(half);
  std::vector<std::size_t> upper_starts{0};
  // Fill outside the pattern lands in entries of this row that are set before they are read.
  Vector dense_row(matrix.rows());
  for (int row = first; row < last; ++row) {
    for (std::size_t entry = pattern.starts[row]; entry < pattern.starts[row + 1]; ++entry)
      dense_row[columns[entry]] = matrix.values[entry];
    SLABFLOW_ASSERT(
        std::binary_search(columns + pattern.starts[row], columns + pattern.starts[row + 1], row));
    std::size_t entry = pattern.starts[row];
    for (; columns[entry] < row; ++entry) {
      const int pivot = columns[entry];
      const double factor = dense_row[pivot] * block.inverse_pivots[pivot - first];
      const std::size_t count = upper_starts[pivot - first + 1] - upper_starts[pivot - first];
      const int* its_columns = columns + pattern.starts[pivot + 1] - count;
      const double* its_values = upper.data() + upper_starts[pivot - first];
      for (std::size_t k = 0; k < count; ++k) dense_row[its_columns[k]] -= factor * its_values[k];
      block.lower.pattern.columns.push_back(pivot);
      block.lower.values.push_back(static_cast<float>(factor));
    }
    block.lower.pattern.end_row();
    block.inverse_pivots[row - first] = 1 / dense_row[row];
    while (++entry < pattern.starts[row + 1]) upper.push_back(dense_row[columns[entry]]);
    upper_starts.push_back(upper.size());
  }
  block.upper.pattern.columns.reserve(upper.size());
  block.upper.values.reserve(upper.size());
  for (int row = last; row-- > first;) {
    std::size_t entry = pattern.starts[row + 1];
    for (std::size_t k = upper_starts[row - first + 1]; k-- > upper_starts[row - first];) {
      block.upper.pattern.columns.push_back(columns[--entry]);
      block.upper.values.push_back(
          static_cast<float>(upper[k] * block.inverse_pivots[row - first]));
    }
    block.upper.pattern.end_row();
  }
  return block;
}

/// L D U equals the matrix on its pattern. L and U have that pattern, and ones on the diagonal.
class Ilu : public SpatialInverse {
 public:
  Ilu(const Sparse& matrix, Distribution distribution) : distribution_(std::move(distribution)) {
    const std::vector<int> starts = block_starts(*matrix.pattern);
    blocks_.resize(starts.size() - 1);
    threads::for_chunks(blocks_.size(), 1, [&](std::size_t n, std::size_t last) {
      for (; n < last; ++n) blocks_[n] = factorise(matrix, starts[n], starts[n + 1]);
    });
  }

  Vector apply(const Vector& x, int n_time_nodes) const override {
    SLABFLOW_ASSERT(x.size() == std::size_t(distribution_.size()) * n_time_nodes);
    Vector y = x;
    if (n_time_nodes == 1) substitute_all(y.data());
    for (int time_node = 0; time_node < n_time_nodes && n_time_nodes > 1;
         time_node += VectorizedDouble::count) {
      std::vector<VectorizedDouble> packed = pack(x, n_time_nodes, time_node);
      substitute_all(packed.data());
      unpack(packed, n_time_nodes, time_node, y);
    }
    distribution_.update_ghosts(y, n_time_nodes);
    return y;
  }

 private:
  template <typename Number>
  void substitute_all(Number* x) const {
    threads::for_chunks(blocks_.size(), 1, [&](std::size_t n, std::size_t last) {
      for (; n < last; ++n) substitute(blocks_[n], x);
    });
  }

  Distribution distribution_;
  std::vector<Block> blocks_;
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

SpatialInversePtr make_ilu(const Sparse& matrix, const Distribution& distribution) {
  SLABFLOW_ASSERT(matrix.rows() == distribution.size());
  if (ranks::count() == 1) return std::make_unique<Ilu>(matrix, distribution);
  Sparse own = matrix;
  keep_owned_block(own, distribution);
  return std::make_unique<Ilu>(own, distribution);
}

}  // namespace slabflow::algebra
