#include <algorithm>

#include "slabflow/algebra/packed.h"
#include "slabflow/algebra/spatial_inverse.h"
#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

/// One triangle without its diagonal. Single precision halves the memory traffic, and costs a
/// preconditioner nothing.
struct Triangle {
  Pattern pattern;
  std::vector<float> values;
};

/// The row's entries come oldest unknown first, so that only its last ones wait for the row before.
SLABFLOW_INLINE Lanes eliminate(const Triangle& triangle, std::size_t row, Lanes value,
                                const Lanes* x) {
  const int* columns = triangle.pattern.columns.data();
  const float* values = triangle.values.data();
  const std::size_t end = triangle.pattern.starts[row + 1];
  std::size_t e = triangle.pattern.starts[row];
  Lanes other = 0;
  for (; e + 1 < end; e += 2) {
    other += double(values[e]) * x[columns[e]];
    value -= double(values[e + 1]) * x[columns[e + 1]];
  }
  if (e < end) other += double(values[e]) * x[columns[e]];
  return value - other;
}

SLABFLOW_VECTORISED void substitute(const Triangle& lower, const Vector& inverse_pivots,
                                    const Triangle& upper, Lanes* x) {
  const std::size_t size = inverse_pivots.size();
  for (std::size_t row = 0; row < size; ++row) x[row] = eliminate(lower, row, x[row], x);
  for (std::size_t step = 0; step < size; ++step) {
    const std::size_t row = size - 1 - step;
    x[row] = eliminate(upper, step, inverse_pivots[row] * x[row], x);
  }
}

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
      for (std::size_t e = pattern.starts[row]; e < diagonal[row]; ++e) {
        lower_.pattern.columns.push_back(pattern.columns[e]);
        lower_.values.push_back(static_cast<float>(matrix.values[e]));
      }
      lower_.pattern.end_row();
    }
    for (int row = matrix.rows(); row-- > 0;) {
      for (std::size_t e = pattern.starts[row + 1]; --e > diagonal[row];) {
        upper_.pattern.columns.push_back(pattern.columns[e]);
        upper_.values.push_back(static_cast<float>(matrix.values[e] * inverse_pivots_[row]));
      }
      upper_.pattern.end_row();
    }
  }

  Vector apply(const Vector& x, int layers) const override {
    Vector y(x.size());
    for (int layer = 0; layer < layers; layer += Lanes::count) {
      std::vector<Lanes> packed = pack(x, layers, layer);
      substitute(lower_, inverse_pivots_, upper_, packed.data());
      unpack(packed, layers, layer, y);
    }
    distribution_.update_ghosts(y, layers);
    return y;
  }

 private:
  /// Overwrites the matrix with its factors, and returns where its diagonal entries are.
  std::vector<std::size_t> factorise(Sparse& matrix) {
    const std::vector<std::size_t>& starts = matrix.pattern->starts;
    const int* columns = matrix.pattern->columns.data();
    double* values = matrix.values.data();
    std::vector<std::size_t> diagonal(matrix.rows());
    // Fill outside the pattern lands in entries of this row that are set before they are read.
    Vector dense_row(matrix.rows());
    for (int row = 0; row < matrix.rows(); ++row) {
      for (std::size_t e = starts[row]; e < starts[row + 1]; ++e) dense_row[columns[e]] = values[e];
      std::size_t e = starts[row];
      for (; columns[e] < row; ++e) {
        const int pivot = columns[e];
        const double factor = dense_row[pivot] *= inverse_pivots_[pivot];
        for (std::size_t f = diagonal[pivot] + 1; f < starts[pivot + 1]; ++f)
          dense_row[columns[f]] -= factor * values[f];
      }
      diagonal[row] = e;
      inverse_pivots_[row] = 1 / dense_row[row];
      for (e = starts[row]; e < starts[row + 1]; ++e) values[e] = dense_row[columns[e]];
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
  struct Entry {
    int row, column;
    double value;
  };
  const Pattern& pattern = *matrix.pattern;
  ranks::Mail<Entry> outgoing(ranks::count());
  std::vector<int> place(matrix.rows(), -1);
  for (const Distribution::Neighbour& owner : distribution.neighbours) {
    for (std::size_t i = 0; i < owner.borrowed.size(); ++i)
      place[owner.borrowed[i]] = static_cast<int>(i);
    for (const int row : owner.borrowed)
      for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e)
        if (const Entry entry{place[row], place[pattern.columns[e]], matrix.values[e]};
            entry.column >= 0)
          outgoing[owner.rank].push_back(entry);
    for (const int row : owner.borrowed) place[row] = -1;
  }
  const ranks::Mail<Entry> incoming = ranks::exchange(std::move(outgoing));
  for (const Distribution::Neighbour& sender : distribution.neighbours)
    for (const Entry& entry : incoming[sender.rank]) {
      const int* first = &pattern.columns[pattern.starts[sender.lent[entry.row]]];
      const int* last = pattern.columns.data() + pattern.starts[sender.lent[entry.row] + 1];
      const int* found = std::lower_bound(first, last, sender.lent[entry.column]);
      if (found != last && *found == sender.lent[entry.column])
        matrix.values[found - pattern.columns.data()] += entry.value;
    }
  for (int row = 0; row < matrix.rows(); ++row)
    for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e)
      if (distribution.owned[row] == 0 || distribution.owned[pattern.columns[e]] == 0)
        matrix.values[e] = pattern.columns[e] == row ? 1 : 0;
}

}  // namespace

SpatialInversePtr make_ilu(Sparse matrix, const Distribution& distribution) {
  if (ranks::count() > 1) keep_owned_block(matrix, distribution);
  return std::make_unique<Ilu>(std::move(matrix), distribution);
}

}  // namespace slabflow::algebra
