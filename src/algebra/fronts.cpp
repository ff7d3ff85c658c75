#include "slabflow/algebra/fronts.h"

#include <algorithm>
#include <cstring>
#include <type_traits>

#include "slabflow/algebra/lanes.h"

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

/// y -= factor * x
SLABFLOW_INLINE void subtract(double* __restrict y, double factor, const double* __restrict x,
                              std::size_t size) {
#pragma omp simd
  for (std::size_t j = 0; j < size; ++j) y[j] -= factor * x[j];
}

/// Two complex numbers with their real and imaginary parts swapped.
SLABFLOW_INLINE Lanes swapped(const Lanes& pair) {
  Lanes result;
  result.native = __builtin_shufflevector(pair.native, pair.native, 1, 0, 3, 2);
  return result;
}

SLABFLOW_INLINE Lanes load(const Complex* pair) {
  Lanes result;
  std::memcpy(&result.native, pair, sizeof(Lanes));
  return result;
}

SLABFLOW_INLINE void subtract(Complex* y, Complex factor, const Complex* x, std::size_t size) {
  Lanes crossed;
  crossed.native = Lanes::Native{-factor.imag(), factor.imag(), -factor.imag(), factor.imag()};
  for (std::size_t j = 0; j + 1 < size; j += 2) {
    const Lanes result = load(y + j) - factor.real() * load(x + j) - crossed * swapped(load(x + j));
    std::memcpy(static_cast<void*>(y + j), &result.native, sizeof(Lanes));
  }
  if (size % 2 != 0) y[size - 1] -= factor * x[size - 1];
}

/// Eliminates pivots [first, last) of a front, stored by rows, from their own rows and columns.
/// The diagonal keeps the pivots' inverses.
template <typename Number>
SLABFLOW_INLINE void eliminate_panel(Number* front, std::size_t size, std::size_t first,
                                     std::size_t last, Number* columns) {
  for (std::size_t k = first; k < last; ++k) {
    Number* pivot = front + k * size + k;
    *pivot = 1. / *pivot;
    for (std::size_t i = k + 1; i < last; ++i) {
      Number* entry = front + i * size + k;
      subtract(entry + 1, *entry *= *pivot, pivot + 1, size - k - 1);
    }
  }
  // The columns below are copied out, so that the same long vector operations serve them.
  const std::size_t rest = size - last;
  for (std::size_t i = 0; i < rest; ++i)
    for (std::size_t k = first; k < last; ++k)
      columns[(k - first) * rest + i] = front[(last + i) * size + k];
  for (std::size_t k = first; k < last; ++k) {
    const Number* pivot = front + k * size + k;
    Number* column = columns + (k - first) * rest;
    for (std::size_t j = 1; j < last - k; ++j)
      subtract(column + j * rest, *pivot * pivot[j], column, rest);
    for (std::size_t i = 0; i < rest; ++i) front[(last + i) * size + k] = column[i] * *pivot;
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

template <typename Number>
void eliminate_by_panels(Number* front, int size, int pivots) {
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
    if constexpr (std::is_same_v<Number, double>) {
      eliminate_real(front, size, first, last, columns);
      if (rest > 0)
        dgemm_("N", "N", &rest, &rest, &width, &minus_one, upper, &size, lower, &size, &one,
               lower + width, &size);
    } else {
      eliminate_complex(front, size, first, last, columns);
      if (rest > 0)
        zgemm_("N", "N", &rest, &rest, &width, &minus_one, upper, &size, lower, &size, &one,
               lower + width, &size);
    }
  }
}

SLABFLOW_INLINE double dot(const double* a, const double* b, int size) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

SLABFLOW_INLINE Complex dot(const Complex* a, const Complex* b, int size) {
  Lanes straight = 0;
  Lanes crossed = 0;
  for (int i = 0; i + 1 < size; i += 2) {
    straight += load(a + i) * load(b + i);
    crossed += load(a + i) * swapped(load(b + i));
  }
  const Lanes::Native s = straight.native;
  const Lanes::Native c = crossed.native;
  const Complex sum(s[0] - s[1] + s[2] - s[3], c[0] + c[1] + c[2] + c[3]);
  return size % 2 != 0 ? sum + a[size - 1] * b[size - 1] : sum;
}

template <typename Number>
SLABFLOW_INLINE void substitute_any(const AssemblyTree& tree, const Number* factors, Number* x,
                                    Number* gathered) {
  for (const Front& front : tree.fronts) {
    const Number* row = factors + front.offset;
    Number* own = x + front.unknowns.front();
    for (int i = 0; i < front.size(); row += i++ < front.pivots ? front.size() : front.pivots)
      x[front.unknowns[i]] -= dot(row, own, std::min(i, front.pivots));
  }
  for (auto front = tree.fronts.rbegin(); front != tree.fronts.rend(); ++front) {
    const int size = front->size();
    for (int i = front->pivots; i < size; ++i) gathered[i] = x[front->unknowns[i]];
    for (int i = front->pivots; i-- > 0;) {
      const Number* diagonal = factors + front->offset + std::size_t(i) * size + i;
      Number& own = x[front->unknowns[i]];
      gathered[i] = own = *diagonal * (own - dot(diagonal + 1, gathered + i + 1, size - i - 1));
    }
  }
}

SLABFLOW_VECTORISED void substitute_real(const AssemblyTree& tree, const double* factors, double* x,
                                         double* gathered) {
  substitute_any(tree, factors, x, gathered);
}
SLABFLOW_VECTORISED void substitute_complex(const AssemblyTree& tree, const Complex* factors,
                                            Complex* x, Complex* gathered) {
  substitute_any(tree, factors, x, gathered);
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
