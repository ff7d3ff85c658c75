#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace slabflow::algebra {

/// A small matrix, stored by rows.
struct Dense {
  Dense() = default;
  Dense(int n_rows, int n_columns)
      : rows(n_rows), columns(n_columns), entries(std::size_t(n_rows) * n_columns) {}

  double operator()(int row, int column) const { return entries[row * columns + column]; }
  double& operator()(int row, int column) { return entries[row * columns + column]; }

  int rows = 0;
  int columns = 0;
  std::vector<double> entries;
};

Dense transposed(const Dense& matrix);
Dense inverse(const Dense& matrix);
Dense operator*(const Dense& a, const Dense& b);
Dense operator*(double factor, Dense matrix);

/// One real eigenvalue of a real matrix, or one of a conjugate pair. The matrix is the real part of
/// the sum of value * right * left over its modes.
struct Mode {
  std::complex<double> value;
  std::vector<std::complex<double>> right, left;

  bool is_real() const { return value.imag() == 0; }
};

std::vector<Mode> modes(const Dense& matrix);

}  // namespace slabflow::algebra
