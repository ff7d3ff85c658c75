#include <algorithm>
#include <cstring>
#include <type_traits>
#include <utility>

#include "slabflow/algebra/factorisation.h"
#include "slabflow/algebra/lanes.h"
#include "slabflow/support/memory.h"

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

constexpr int widest_panel = 32;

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

/// Needs room for a panel after the front.
template <typename Number>
void eliminate(Number* front, int size, int pivots) {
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
SLABFLOW_INLINE void substitute(const AssemblyTree& tree, const Number* factors, Number* x,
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
  substitute(tree, factors, x, gathered);
}
SLABFLOW_VECTORISED void substitute_complex(const AssemblyTree& tree, const Complex* factors,
                                            Complex* x, Complex* gathered) {
  substitute(tree, factors, x, gathered);
}

template <typename Number>
class Multifrontal : public Factorisation {
 public:
  Multifrontal(std::shared_ptr<const AssemblyTree> tree, Number shift, const Sparse& mass,
               const Sparse& stiffness)
      : tree_(std::move(tree)) {
    memory::reserve(factors_, tree_->factor_size * parts);
    std::vector<Vector> updates(tree_->fronts.size());
    std::vector<int> local(tree_->order.size());
    std::vector<Number> dense;
    for (std::size_t f = 0; f < updates.size(); ++f) {
      const Front& front = tree_->fronts[f];
      const std::size_t size = front.size();
      for (int i = 0; i < front.size(); ++i) local[front.unknowns[i]] = i;
      dense.resize(std::max(dense.size(), size * (size + widest_panel)));
      std::memset(static_cast<void*>(dense.data()), 0, size * size * sizeof(Number));
      add_entries(front, local, *mass.pattern, dense,
                  [&](std::size_t e) { return shift * mass.values[e] + stiffness.values[e]; });
      for (const int child : front.children)
        add_update(tree_->fronts[child], std::exchange(updates[child], {}), local, size, dense);
      eliminate(dense.data(), front.size(), front.pivots);

      append(factors_, dense.data(), front.pivots * size);
      updates[f].reserve((size - front.pivots) * (size - front.pivots) * parts);
      for (std::size_t i = front.pivots; i < size; ++i) {
        const Number* row = &dense[i * size];
        append(factors_, row, front.pivots);
        append(updates[f], row + front.pivots, size - front.pivots);
      }
    }
  }

  Vector solve(const Vector& right_side) const override {
    const std::vector<int>& order = tree_->order;
    std::vector<Number> x(2 * order.size());
    for (std::size_t k = 0; k < order.size(); ++k)
      x[k] = reinterpret_cast<const Number*>(right_side.data())[order[k]];
    if constexpr (std::is_same_v<Number, double>)
      substitute_real(*tree_, factors_.data(), x.data(), x.data() + order.size());
    else
      substitute_complex(*tree_, reinterpret_cast<const Complex*>(factors_.data()), x.data(),
                         x.data() + order.size());
    Vector solution(right_side.size());
    for (std::size_t k = 0; k < order.size(); ++k)
      reinterpret_cast<Number*>(solution.data())[order[k]] = x[k];
    return solution;
  }

 private:
  static constexpr std::size_t parts = std::is_same_v<Number, double> ? 1 : 2;

  /// As doubles, which are copied in bulk.
  static void append(Vector& to, const Number* numbers, std::size_t count) {
    const auto* first = reinterpret_cast<const double*>(numbers);
    to.insert(to.end(), first, first + count * parts);
  }

  /// The matrix's own entries in the pivots' rows and columns.
  template <typename Entry>
  void add_entries(const Front& front, const std::vector<int>& local, const Pattern& pattern,
                   std::vector<Number>& dense, const Entry& entry) const {
    const std::size_t size = front.size();
    for (int i = 0; i < front.pivots; ++i) {
      const int row = tree_->order[front.unknowns[i]];
      for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e) {
        const int other = tree_->place[pattern.columns[e]];
        if (other < front.unknowns[i]) continue;
        dense[i * size + local[other]] = entry(e);
        dense[local[other] * size + i] =
            entry(pattern.starts[pattern.columns[e]] + tree_->mirror[e]);
      }
    }
  }

  static void add_update(const Front& child, const Vector& update, const std::vector<int>& local,
                         std::size_t size, std::vector<Number>& dense) {
    std::vector<int> places(child.unknowns.begin() + child.pivots, child.unknowns.end());
    for (int& place : places) place = local[place];
    const auto* from = reinterpret_cast<const Number*>(update.data());
    for (const int i : places) {
      Number* row = &dense[i * size];
      for (const int j : places) row[j] += *from++;
    }
  }

  std::shared_ptr<const AssemblyTree> tree_;
  Vector factors_;
};

}  // namespace

std::unique_ptr<Factorisation> make_multifrontal(std::shared_ptr<const AssemblyTree> tree,
                                                 Complex shift, const Sparse& mass,
                                                 const Sparse& stiffness) {
  if (shift.imag() == 0)
    return std::make_unique<Multifrontal<double>>(std::move(tree), shift.real(), mass, stiffness);
  return std::make_unique<Multifrontal<Complex>>(std::move(tree), shift, mass, stiffness);
}

}  // namespace slabflow::algebra
