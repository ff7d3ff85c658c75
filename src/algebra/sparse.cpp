#include "slabflow/algebra/sparse.h"

#include <algorithm>
#include <array>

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
    even.native += values[e] * x[columns[e]].native;
    odd.native += values[e + 1] * x[columns[e + 1]].native;
  }
  if (e < end) even += values[e] * x[columns[e]];
  return even + odd;
}

SLABFLOW_VECTORISED void multiply_rows(const Sparse& matrix, const VectorizedDouble* x,
                                       std::size_t first, std::size_t last, VectorizedDouble* y) {
  for (std::size_t row = first; row < last; ++row)
    y[row] = row_times(*matrix.pattern, matrix.values.data(), row, x);
}

/// y += factor * matrix * x in some rows, for one time node.
SLABFLOW_VECTORISED void add_scalar_rows(const Sparse& matrix, double factor, const double* x,
                                         std::size_t first, std::size_t last, double* y) {
  const Pattern& pattern = *matrix.pattern;
  for (std::size_t row = first; row < last; ++row)
    y[row] += factor * gathered_dot(matrix.values.data(), pattern.columns.data(),
                                    pattern.starts[row], pattern.starts[row + 1], x);
}

void add_scalar_product(const Sparse& matrix, double factor, const Vector& x, Vector& y) {
  threads::for_chunks(y.size(), rows_a_task, [&](std::size_t first, std::size_t last) {
    add_scalar_rows(matrix, factor, x.data(), first, last, y.data());
  });
}

/// What four time nodes of x add to four of y.
struct TimeBlock {
  /// For each term, four columns of that block of its temporal matrix.
  std::vector<VectorizedDouble> columns;
  VectorizedDouble* y;
};

/// Adds `count` terms to some rows of y. They share the pattern, and so each reading of x.
template <int count>
SLABFLOW_INLINE void add_terms(const std::vector<KroneckerTerm>& terms, std::size_t first_term,
                               const std::vector<TimeBlock>& blocks, const VectorizedDouble* x,
                               std::size_t first, std::size_t last) {
  const Pattern& pattern = *terms[0].spatial->pattern;
  std::array<const double*, count> values{};
  for (int k = 0; k < count; ++k) values[k] = terms[first_term + k].spatial->values.data();
  for (std::size_t row = first; row < last; ++row) {
    std::array<VectorizedDouble, count> products;
    if constexpr (count == 1) {
      products[0] = row_times(pattern, values[0], row, x);
    } else {
      products.fill(0);
      for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e) {
        const VectorizedDouble& entry = x[pattern.columns[e]];
#pragma GCC unroll 5
        for (int k = 0; k < count; ++k) products[k].native += values[k][e] * entry.native;
      }
    }
    for (const TimeBlock& block : blocks) {
      const VectorizedDouble* columns = &block.columns[first_term * VectorizedDouble::count];
      VectorizedDouble sum = 0;
#pragma GCC unroll 5
      for (int k = 0; k < count; ++k)
#pragma GCC unroll 4
        for (int j = 0; j < VectorizedDouble::count; ++j)
          sum.native += products[k].native[j] * columns[k * VectorizedDouble::count + j].native;
      block.y[row] += sum;
    }
  }
}

SLABFLOW_VECTORISED void add_kronecker_rows(const std::vector<KroneckerTerm>& terms,
                                            const std::vector<TimeBlock>& blocks,
                                            const VectorizedDouble* x, std::size_t first,
                                            std::size_t last) {
  for (std::size_t k = 0; k < terms.size();) {
    const std::size_t count = std::min<std::size_t>(terms.size() - k, 5);
    if (count == 5)
      add_terms<5>(terms, k, blocks, x, first, last);
    else if (count == 4)
      add_terms<4>(terms, k, blocks, x, first, last);
    else if (count == 3)
      add_terms<3>(terms, k, blocks, x, first, last);
    else if (count == 2)
      add_terms<2>(terms, k, blocks, x, first, last);
    else
      add_terms<1>(terms, k, blocks, x, first, last);
    k += count;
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
  if (n_time_nodes == 1) {
    for (const KroneckerTerm& term : terms)
      if (term.temporal(0, 0) != 0) add_scalar_product(*term.spatial, term.temporal(0, 0), x, y);
    return y;
  }
  constexpr int lanes = VectorizedDouble::count;
  const std::size_t rows = x.size() / n_time_nodes;
  std::vector<std::vector<VectorizedDouble>> sums((n_time_nodes + lanes - 1) / lanes);
  for (auto& sum : sums) sum.assign(rows, 0.);
  for (int column = 0; column < n_time_nodes; column += lanes) {
    const std::vector<VectorizedDouble> packed = pack(x, n_time_nodes, column);
    std::vector<TimeBlock> blocks;
    for (int row = 0; row < n_time_nodes; row += lanes)
      blocks.push_back({temporal_block(terms, row, column), sums[row / lanes].data()});
    threads::for_chunks(rows, rows_a_task, [&](std::size_t first, std::size_t last) {
      add_kronecker_rows(terms, blocks, packed.data(), first, last);
    });
  }
  for (int row = 0; row < n_time_nodes; row += lanes)
    unpack(sums[row / lanes], n_time_nodes, row, y);
  return y;
}

Vector multiply(const Sparse& matrix, const Vector& x, int n_time_nodes) {
  SLABFLOW_ASSERT(matrix.values.size() == matrix.pattern->columns.size());
  Vector y(std::size_t(matrix.rows()) * n_time_nodes);
  if (n_time_nodes == 1) {
    add_scalar_product(matrix, 1, x, y);
    return y;
  }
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
  if (b.values.empty()) return a;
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
