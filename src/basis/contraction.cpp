#include "slabflow/basis/contraction.h"

#include <algorithm>
#include <vector>

#include "slabflow/support/assertion.h"

namespace slabflow {
namespace {

/// out[block][row][offset] = sum of matrix(row, column) in[block][column][offset] over the columns,
/// for `outer` blocks and `inner` offsets.
template <typename Number>
struct Arrays {
  const Number* in;
  Number* out;
  std::size_t inner, outer;
  bool add;
};

/// Only in this form does GCC load the factor with one instruction.
SLABFLOW_INLINE VectorizedDouble scaled(double factor, const VectorizedDouble& x) {
  VectorizedDouble result;
  result.native = factor * x.native;
  return result;
}
SLABFLOW_INLINE double scaled(double factor, double x) { return factor * x; }

/// With the number of columns known, one line of the input stays in registers.
template <int columns, typename Number>
SLABFLOW_INLINE void contract_fixed(const Dense& matrix, const Arrays<Number> arrays) {
  const std::size_t inner = arrays.inner;
  const int rows = matrix.rows;
  const double* entries = matrix.entries.data();
  for (std::size_t block = 0; block < arrays.outer; ++block)
    for (std::size_t offset = 0; offset < inner; ++offset) {
      std::array<Number, columns> line;
#pragma GCC unroll 13
      for (int column = 0; column < columns; ++column)
        line[column] = arrays.in[(block * columns + column) * inner + offset];
      Number* out = arrays.out + block * rows * inner + offset;
      for (int row = 0; row < rows; ++row) {
        Number sum = scaled(entries[row * columns], line[0]);
#pragma GCC unroll 13
        for (int column = 1; column < columns; ++column)
          sum += scaled(entries[row * columns + column], line[column]);
        if (arrays.add) sum += out[row * inner];
        out[row * inner] = sum;
      }
    }
}

template <typename Number>
SLABFLOW_INLINE void contract_any(const Dense& matrix, const Arrays<Number> arrays) {
  const std::size_t inner = arrays.inner;
  for (std::size_t block = 0; block < arrays.outer; ++block)
    for (int row = 0; row < matrix.rows; ++row)
      for (std::size_t offset = 0; offset < inner; ++offset) {
        Number& out = arrays.out[(block * matrix.rows + row) * inner + offset];
        Number sum = arrays.add ? out : Number(0);
        for (int column = 0; column < matrix.columns; ++column)
          sum +=
              matrix(row, column) * arrays.in[(block * matrix.columns + column) * inner + offset];
        out = sum;
      }
}

/// Inlined, so that each processor's version of the caller has its own unrolled loops.
template <typename Number, int columns = 1>
SLABFLOW_INLINE void dispatch(const Dense& matrix, const Arrays<Number>& arrays) {
  if constexpr (columns > 13)
    contract_any(matrix, arrays);
  else if (matrix.columns == columns)
    contract_fixed<columns>(matrix, arrays);
  else
    dispatch<Number, columns + 1>(matrix, arrays);
}

SLABFLOW_VECTORISED void run_lanes(const Dense& matrix, const Arrays<VectorizedDouble>& arrays) {
  dispatch(matrix, arrays);
}
SLABFLOW_VECTORISED void run_doubles(const Dense& matrix, const Arrays<double>& arrays) {
  dispatch(matrix, arrays);
}

/// (F2 x F1 x F0) u, one factor after the other, in O(n^(dim + 1)) operations, not O(n^(2 dim)).
/// Direction 0 runs fastest, so those that are done make up `inner`, and the rest `outer`.
template <typename Number>
void contract_all(void (*run)(const Dense&, const Arrays<Number>&), int dim, const Factors& factors,
                  const Number* in, Number* out, std::size_t count, bool add) {
  SLABFLOW_ASSERT(1 <= dim && dim <= 3);
  // Enough to share the cost of a call, and few enough for the partial results to stay in cache.
  constexpr std::size_t arrays_at_once = 8;
  std::size_t in_size = 1;
  std::size_t out_size = 1;
  std::size_t largest = 1;
  for (int d = 0; d < dim; ++d) {
    in_size *= factors[d]->columns;
    out_size *= factors[d]->rows;
    largest *= std::max(factors[d]->rows, factors[d]->columns);
  }
  largest *= std::min(count, arrays_at_once);
  thread_local std::vector<Number> scratch;
  if (scratch.size() < 2 * largest) scratch.resize(2 * largest);

  for (std::size_t first = 0; first < count; first += arrays_at_once) {
    const Number* from = in + first * in_size;
    std::size_t inner = 1;
    std::size_t outer = std::min(arrays_at_once, count - first) * in_size;
    for (int d = 0; d < dim; ++d) {
      const bool last = d == dim - 1;
      Number* to = last ? out + first * out_size : &scratch[d * largest];
      outer /= factors[d]->columns;
      run(*factors[d], {from, to, inner, outer, last && add});
      inner *= factors[d]->rows;
      from = to;
    }
  }
}

}  // namespace

void contract_one(const Dense& matrix, const VectorizedDouble* in, VectorizedDouble* out,
                  std::size_t inner, std::size_t outer, bool add) {
  run_lanes(matrix, {in, out, inner, outer, add});
}

void contract_one(const Dense& matrix, const double* in, double* out, std::size_t inner,
                  std::size_t outer, bool add) {
  run_doubles(matrix, {in, out, inner, outer, add});
}

void contract(int dim, const Factors& factors, const VectorizedDouble* in, VectorizedDouble* out,
              std::size_t count, bool add) {
  contract_all<VectorizedDouble>(run_lanes, dim, factors, in, out, count, add);
}

void contract(int dim, const Factors& factors, const double* in, double* out, std::size_t count,
              bool add) {
  contract_all<double>(run_doubles, dim, factors, in, out, count, add);
}

}  // namespace slabflow
