#include "slabflow/algebra/fronts.h"

#include <algorithm>
#include <cstring>
#include <type_traits>

#include "slabflow/algebra/vectorized.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/threads.h"

extern "C" {
// NOLINTBEGIN(readability-identifier-naming): the BLAS
void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
            const double*, const int*, const double*, const int*, const double*, double*,
            const int*);
void zgemm_(const char*, const char*, const int*, const int*, const int*, const void*, const void*,
            const int*, const void*, const int*, const void*, void*, const int*);
// NOLINTEND(readability-identifier-naming)
}

namespace slabflow::algebra {
namespace {

using Complex = std::complex<double>;
using Front = AssemblyTree::Front;

constexpr int rows_a_task = 256;

/// y -= factor * x
SLABFLOW_INLINE void subtract(double* __restrict y, double factor, const double* __restrict x,
                              std::size_t size) {
#pragma omp simd
  for (std::size_t j = 0; j < size; ++j) y[j] -= factor * x[j];
}

/// Two complex numbers with their real and imaginary parts swapped.
SLABFLOW_INLINE VectorizedDouble swapped(const VectorizedDouble& pair) {
  VectorizedDouble result;
  result.native = __builtin_shufflevector(pair.native, pair.native, 1, 0, 3, 2);
  return result;
}

SLABFLOW_INLINE VectorizedDouble load(const Complex* pair) {
  VectorizedDouble result;
  std::memcpy(&result.native, pair, sizeof(VectorizedDouble));
  return result;
}

/// The same, two numbers at a time: (a + ib) (u + iv) = a (u, v) + (-b, b) (v, u).
SLABFLOW_INLINE void subtract(Complex* y, Complex factor, const Complex* x, std::size_t size) {
  VectorizedDouble crossed;
  crossed.native =
      VectorizedDouble::Native{-factor.imag(), factor.imag(), -factor.imag(), factor.imag()};
  for (std::size_t j = 0; j + 1 < size; j += 2) {
    const VectorizedDouble result =
        load(y + j) - factor.real() * load(x + j) - crossed * swapped(load(x + j));
    std::memcpy(static_cast<void*>(y + j), &result.native, sizeof(VectorizedDouble));
  }
  if (size % 2 != 0) y[size - 1] -= factor * x[size - 1];
}

/// With block 1 for the pivots [first, last) of a front F and block 2 for what follows them:
/// F11 = L11 U11, U12 = L11^-1 F12 and L21 = F21 U11^-1, all in place. `columns` is room for F21.
template <typename Number>
SLABFLOW_INLINE void eliminate_panel(Number* front, std::size_t size, std::size_t first,
                                     std::size_t last, Number* columns) {
  for (std::size_t pivot = first; pivot < last; ++pivot) {
    Number* diagonal = front + pivot * size + pivot;
    *diagonal = 1. / *diagonal;
    for (std::size_t row = pivot + 1; row < last; ++row) {
      Number* factor = front + row * size + pivot;
      *factor *= *diagonal;
      subtract(factor + 1, *factor, diagonal + 1, size - pivot - 1);
    }
  }
  // F21 is copied out by columns, so that long vector operations serve it too.
  const std::size_t rows_below = size - last;
  Number* below = front + last * size;
  for (std::size_t row = 0; row < rows_below; ++row)
    for (std::size_t pivot = first; pivot < last; ++pivot)
      columns[(pivot - first) * rows_below + row] = below[row * size + pivot];
  for (std::size_t pivot = first; pivot < last; ++pivot) {
    const Number* diagonal = front + pivot * size + pivot;
    Number* column = columns + (pivot - first) * rows_below;
    for (std::size_t ahead = 1; ahead < last - pivot; ++ahead)
      subtract(column + ahead * rows_below, *diagonal * diagonal[ahead], column, rows_below);
    for (std::size_t row = 0; row < rows_below; ++row)
      below[row * size + pivot] = column[row] * *diagonal;
  }
}

SLABFLOW_VECTORISED void eliminate_real(double* front, int size, int first, int last,
                                        double* columns) {
  eliminate_panel(front, size, first, last, columns);
}
SLABFLOW_VECTORISED void eliminate_complex(Complex* front, int size, int first, int last,
                                           Complex* columns) {
  eliminate_panel(front, size, first, last, columns);
}

/// After each panel, F22 -= L21 U12. The BLAS reads rows as columns, so it gets U12 first.
template <typename Number>
void eliminate_by_panels(Number* front, int size, int pivots) {
  SLABFLOW_ASSERT(0 < pivots && pivots <= size);
  const int panel = size > 200 ? widest_panel : 8;
  Number* columns = front + std::size_t(size) * size;
  const Number one = 1;
  const Number minus_one = -1;
  for (int first = 0; first < pivots; first += panel) {
    const int last = std::min(first + panel, pivots);
    const int rest = size - last;
    const int width = last - first;
    const Number* upper = front + std::size_t(first) * size + last;
    Number* lower = front + std::size_t(last) * size + first;
    const auto update_rows = [&](std::size_t from, std::size_t to) {
      const int rows = static_cast<int>(to - from);
      Number* own = lower + from * size;
      if constexpr (std::is_same_v<Number, double>)
        dgemm_("N", "N", &rest, &rows, &width, &minus_one, upper, &size, own, &size, &one,
               own + width, &size);
      else
        zgemm_("N", "N", &rest, &rows, &width, &minus_one, upper, &size, own, &size, &one,
               own + width, &size);
    };
    if constexpr (std::is_same_v<Number, double>)
      eliminate_real(front, size, first, last, columns);
    else
      eliminate_complex(front, size, first, last, columns);
    if (rest > 2 * rows_a_task)
      threads::for_chunks(rest, rows_a_task, update_rows);
    else if (rest > 0)
      update_rows(0, rest);
  }
}

/// The sum of a * b.
SLABFLOW_INLINE double dot(const double* a, const double* b, int size) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

/// The same, without conjugation.
SLABFLOW_INLINE Complex dot(const Complex* a, const Complex* b, int size) {
  VectorizedDouble straight = 0;
  VectorizedDouble crossed = 0;
  for (int i = 0; i + 1 < size; i += 2) {
    straight += load(a + i) * load(b + i);
    crossed += load(a + i) * swapped(load(b + i));
  }
  const Complex sum(straight[0] - straight[1] + straight[2] - straight[3],
                    crossed[0] + crossed[1] + crossed[2] + crossed[3]);
  return size % 2 != 0 ? sum + a[size - 1] * b[size - 1] : sum;
}

/// x = L^-1 x. A front's rows of L reach back to its own pivots only.
template <typename Number>
SLABFLOW_INLINE void substitute_forward(const AssemblyTree& tree, const Number* factors,
                                        Number* x) {
  for (const Front& front : tree.fronts) {
    const Number* entries = factors + front.offset;
    const Number* at_pivots = x + front.unknowns.front();
    for (int row = 0; row < front.size(); ++row) {
      x[front.unknowns[row]] -= dot(entries, at_pivots, std::min(row, front.pivots));
      entries += row < front.pivots ? front.size() : front.pivots;
    }
  }
}

/// x = U^-1 x. `gathered` holds x at the unknowns of one front.
template <typename Number>
SLABFLOW_INLINE void substitute_backward(const AssemblyTree& tree, const Number* factors, Number* x,
                                         Number* gathered) {
  for (auto front = tree.fronts.rbegin(); front != tree.fronts.rend(); ++front) {
    const int size = front->size();
    for (int column = front->pivots; column < size; ++column)
      gathered[column] = x[front->unknowns[column]];
    for (int pivot = front->pivots; pivot-- > 0;) {
      const Number* diagonal = factors + front->offset + std::size_t(pivot) * size + pivot;
      Number& value = x[front->unknowns[pivot]];
      value = *diagonal * (value - dot(diagonal + 1, gathered + pivot + 1, size - pivot - 1));
      gathered[pivot] = value;
    }
  }
}

SLABFLOW_VECTORISED void substitute_real(const AssemblyTree& tree, const double* factors, double* x,
                                         double* gathered) {
  substitute_forward(tree, factors, x);
  substitute_backward(tree, factors, x, gathered);
}
SLABFLOW_VECTORISED void substitute_complex(const AssemblyTree& tree, const Complex* factors,
                                            Complex* x, Complex* gathered) {
  substitute_forward(tree, factors, x);
  substitute_backward(tree, factors, x, gathered);
}

}  // namespace

void eliminate(double* front, int size, int pivots) { eliminate_by_panels(front, size, pivots); }
void eliminate(Complex* front, int size, int pivots) { eliminate_by_panels(front, size, pivots); }

void substitute(const AssemblyTree& tree, const double* factors, double* x, double* gathered) {
  substitute_real(tree, factors, x, gathered);
}
void substitute(const AssemblyTree& tree, const Complex* factors, Complex* x, Complex* gathered) {
  substitute_complex(tree, factors, x, gathered);
}

}  // namespace slabflow::algebra
