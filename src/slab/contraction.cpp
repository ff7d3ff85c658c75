#include "slabflow/slab/contraction.h"

#include <algorithm>
#include <vector>

namespace slabflow::slab {
namespace {

template <typename Number>
struct Arrays {
  const Number* in;
  Number* out;
  std::size_t inner, outer;
  bool add;
};

/// With the number of columns known, one line of the input stays in registers.
template <int columns, typename Number>
SLABFLOW_INLINE void contract_fixed(const Dense& matrix, const Arrays<Number> arrays) {
  const std::size_t inner = arrays.inner;
  const int rows = matrix.rows;
  const double* entries = matrix.entries.data();
  for (std::size_t o = 0; o < arrays.outer; ++o)
    for (std::size_t i = 0; i < inner; ++i) {
      std::array<Number, columns> line;
#pragma GCC unroll 13
      for (int c = 0; c < columns; ++c) line[c] = arrays.in[(o * columns + c) * inner + i];
      Number* out = arrays.out + o * rows * inner + i;
      for (int r = 0; r < rows; ++r) {
        Number sum = entries[r * columns] * line[0];
#pragma GCC unroll 13
        for (int c = 1; c < columns; ++c) sum += entries[r * columns + c] * line[c];
        if (arrays.add) sum += out[r * inner];
        out[r * inner] = sum;
      }
    }
}

template <typename Number>
SLABFLOW_INLINE void contract_any(const Dense& matrix, const Arrays<Number> arrays) {
  const std::size_t inner = arrays.inner;
  for (std::size_t o = 0; o < arrays.outer; ++o)
    for (int r = 0; r < matrix.rows; ++r)
      for (std::size_t i = 0; i < inner; ++i) {
        Number& out = arrays.out[(o * matrix.rows + r) * inner + i];
        Number sum = arrays.add ? out : Number(0);
        for (int c = 0; c < matrix.columns; ++c)
          sum += matrix(r, c) * arrays.in[(o * matrix.columns + c) * inner + i];
        out = sum;
      }
}

template <typename Number, int columns = 1>
SLABFLOW_INLINE void dispatch(const Dense& matrix, const Arrays<Number>& arrays) {
  if constexpr (columns > 13)
    contract_any(matrix, arrays);
  else if (matrix.columns == columns)
    contract_fixed<columns>(matrix, arrays);
  else
    dispatch<Number, columns + 1>(matrix, arrays);
}

SLABFLOW_VECTORISED void run_lanes(const Dense& matrix, const Arrays<Lanes>& arrays) {
  dispatch(matrix, arrays);
}
SLABFLOW_VECTORISED void run_doubles(const Dense& matrix, const Arrays<double>& arrays) {
  dispatch(matrix, arrays);
}

template <typename Number>
void contract_all(void (*run)(const Dense&, const Arrays<Number>&), int dim, const Factors& factors,
                  const Number* in, Number* out, std::size_t count, bool add) {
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

void contract_one(const Dense& matrix, const Lanes* in, Lanes* out, std::size_t inner,
                  std::size_t outer, bool add) {
  run_lanes(matrix, {in, out, inner, outer, add});
}

void contract_one(const Dense& matrix, const double* in, double* out, std::size_t inner,
                  std::size_t outer, bool add) {
  run_doubles(matrix, {in, out, inner, outer, add});
}

void contract(int dim, const Factors& factors, const Lanes* in, Lanes* out, std::size_t count,
              bool add) {
  contract_all<Lanes>(run_lanes, dim, factors, in, out, count, add);
}

void contract(int dim, const Factors& factors, const double* in, double* out, std::size_t count,
              bool add) {
  contract_all<double>(run_doubles, dim, factors, in, out, count, add);
}

}  // namespace slabflow::slab
