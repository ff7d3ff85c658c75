#include "slabflow/algebra/sparse.h"

#include <algorithm>

#include "slabflow/algebra/packed.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/memory.h"
#include "slabflow/support/threads.h"

namespace slabflow::algebra {
namespace {

constexpr std::size_t rows_a_task = 4096;

SLABFLOW_INLINE VectorizedDouble row_times(const Pattern& pattern, const double* values,
                                           std::size_t row, const VectorizedDouble* x) {
  // Two sums hide the latency of the additions.
  VectorizedDouble even = 0;
  VectorizedDouble odd = 0;
  const int* columns = pattern.columns.data();
  const std::size_t end = pattern.starts[row + 1];
  std::size_t e = pattern.starts[row];
  for (; e + 1 < end; e += 2) {
    even += values[e] * x[columns[e]];
    odd += values[e + 1] * x[columns[e + 1]];
  }
  if (e < end) even += values[e] * x[columns[e]];
  return even + odd;
}

SLABFLOW_VECTORISED void multiply_rows(const Sparse& matrix, const VectorizedDouble* x,
                                       std::size_t first, std::size_t last, VectorizedDouble* y) {
  for (std::size_t row = first; row < last; ++row)
    y[row] = row_times(*matrix.pattern, matrix.values.data(), row, x);
}

/// `columns` holds, for each term, four columns of a 4 x 4 block of its temporal matrix.
SLABFLOW_VECTORISED void add_kronecker_rows(const std::vector<KroneckerTerm>& terms,
                                            const VectorizedDouble* columns,
                                            const VectorizedDouble* x, std::size_t first,
                                            std::size_t last, VectorizedDouble* y) {
  const Pattern& pattern = *terms.front().spatial->pattern;
  for (std::size_t row = first; row < last; ++row) {
    VectorizedDouble sum = y[row];
    for (std::size_t k = 0; k < terms.size(); ++k) {
      const VectorizedDouble product = row_times(pattern, terms[k].spatial->values.data(), row, x);
      for (int j = 0; j < VectorizedDouble::count; ++j)
        sum += product[j] * columns[k * VectorizedDouble::count + j];
    }
    y[row] = sum;
  }
}

SLABFLOW_VECTORISED void add_multiple(double* __restrict y, double factor,
                                      const double* __restrict x, std::size_t size) {
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i) y[i] += factor * x[i];
}

std::vector<VectorizedDouble> temporal_block(const std::vector<KroneckerTerm>& terms, int row,
                                             int column) {
  std::vector<VectorizedDouble> columns(terms.size() * VectorizedDouble::count,
                                        VectorizedDouble(0));
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const Dense& temporal = terms[k].temporal;
    for (int j = 0; j < std::min(VectorizedDouble::count, temporal.columns - column); ++j)
      for (int i = 0; i < std::min(VectorizedDouble::count, temporal.rows - row); ++i)
        columns[k * VectorizedDouble::count + j][i] = temporal(row + i, column + j);
  }
  return columns;
}

}  // namespace

Vector multiply(const std::vector<KroneckerTerm>& terms, const Vector& x) {
  SLABFLOW_ASSERT(!terms.empty());
  const int n_time_nodes = terms.front().temporal.rows;
  for (const KroneckerTerm& term : terms) {
    SLABFLOW_ASSERT(term.temporal.rows == n_time_nodes && term.temporal.columns == n_time_nodes);
    SLABFLOW_ASSERT(term.spatial->values.size() == terms.front().spatial->pattern->columns.size());
    SLABFLOW_ASSERT(x.size() == std::size_t(term.spatial->rows()) * n_time_nodes);
  }
  Vector y(x.size());
  for (int row = 0; row < n_time_nodes; row += VectorizedDouble::count) {
    std::vector<VectorizedDouble> sum(x.size() / n_time_nodes, VectorizedDouble(0));
    for (int column = 0; column < n_time_nodes; column += VectorizedDouble::count) {
      const std::vector<VectorizedDouble> packed = pack(x, n_time_nodes, column);
      const std::vector<VectorizedDouble> columns = temporal_block(terms, row, column);
      threads::for_chunks(sum.size(), rows_a_task, [&](std::size_t first, std::size_t last) {
        add_kronecker_rows(terms, columns.data(), packed.data(), first, last, sum.data());
      });
    }
    unpack(sum, n_time_nodes, row, y);
  }
  return y;
}

Vector multiply(const Sparse& matrix, const Vector& x, int n_time_nodes) {
  SLABFLOW_ASSERT(matrix.values.size() == matrix.pattern->columns.size());
  Vector y(std::size_t(matrix.rows()) * n_time_nodes);
  std::vector<VectorizedDouble> product(matrix.rows());
  for (int time_node = 0; time_node < n_time_nodes; time_node += VectorizedDouble::count) {
    const std::vector<VectorizedDouble> packed = pack(x, n_time_nodes, time_node);
    threads::for_chunks(product.size(), rows_a_task, [&](std::size_t first, std::size_t last) {
      multiply_rows(matrix, packed.data(), first, last, product.data());
    });
    unpack(product, n_time_nodes, time_node, y);
  }
  return y;
}

Vector multiply_in_time(const Dense& temporal, const Vector& x) {
  SLABFLOW_ASSERT(temporal.columns > 0 && x.size() % temporal.columns == 0);
  const std::size_t size = x.size() / temporal.columns;
  Vector y(size * temporal.rows);
  for (std::size_t unknown = 0; unknown < size; ++unknown)
    for (int i = 0; i < temporal.rows; ++i) {
      double sum = 0;
      for (int j = 0; j < temporal.columns; ++j)
        sum += temporal(i, j) * x[unknown * temporal.columns + j];
      y[unknown * temporal.rows + i] = sum;
    }
  return y;
}

Sparse add(const Sparse& a, double factor, const Sparse& b) {
  SLABFLOW_ASSERT(a.values.size() == b.values.size());
  Sparse sum{a.pattern, {}};
  memory::reserve(sum.values, a.values.size());
  sum.values.assign(a.values.begin(), a.values.end());
  add_to(sum.values, factor, b.values);
  return sum;
}

Sparse transposed(const Sparse& matrix, int columns) {
  SLABFLOW_ASSERT(
      matrix.values.empty() ||
      *std::max_element(matrix.pattern->columns.begin(), matrix.pattern->columns.end()) < columns);
  const Pattern& from = *matrix.pattern;
  auto pattern = std::make_shared<Pattern>();
  pattern->starts.assign(columns + 1, 0);
  for (const int column : from.columns) ++pattern->starts[column + 1];
  for (int row = 0; row < columns; ++row) pattern->starts[row + 1] += pattern->starts[row];
  pattern->columns.resize(from.columns.size());
  std::vector<double> values(from.columns.size());
  std::vector<std::size_t> next = pattern->starts;
  for (int row = 0; row < from.rows(); ++row)
    for (std::size_t e = from.starts[row]; e < from.starts[row + 1]; ++e) {
      const std::size_t place = next[from.columns[e]]++;
      pattern->columns[place] = row;
      values[place] = matrix.values[e];
    }
  return {pattern, std::move(values)};
}

Sparse block(const Sparse& matrix, int first_row, int last_row, int first_column, int last_column) {
  SLABFLOW_ASSERT(0 <= first_row && first_row <= last_row && last_row <= matrix.rows());
  const Pattern& from = *matrix.pattern;
  auto pattern = std::make_shared<Pattern>();
  std::vector<double> values;
  // Room that is never touched takes no memory.
  memory::reserve(values, from.starts[last_row] - from.starts[first_row]);
  pattern->columns.reserve(values.capacity());
  for (int row = first_row; row < last_row; ++row) {
    for (std::size_t e = from.starts[row]; e < from.starts[row + 1]; ++e) {
      if (from.columns[e] < first_column || from.columns[e] >= last_column) continue;
      pattern->columns.push_back(from.columns[e] - first_column);
      values.push_back(matrix.values[e]);
    }
    pattern->end_row();
  }
  return {pattern, std::move(values)};
}

void add_to(Vector& y, double factor, const Vector& x) {
  SLABFLOW_ASSERT(x.size() == y.size());
  add_multiple(y.data(), factor, x.data(), y.size());
}

}  // namespace slabflow::algebra
