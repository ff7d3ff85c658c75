#include "slabflow/algebra/umfpack.h"

#include <umfpack.h>

#include <array>
#include <string>

#include "slabflow/support/assertion.h"
#include "slabflow/support/errors.h"

namespace slabflow::algebra {
namespace {

using Control = std::array<double, UMFPACK_CONTROL>;
using Handle = std::shared_ptr<void>;

void check(long status) {
  if (status == UMFPACK_OK) return;
  if (status == UMFPACK_WARNING_singular_matrix) throw RunError("the matrix is singular");
  if (status == UMFPACK_ERROR_out_of_memory)
    throw RunError(
        "UMFPACK ran out of memory; lower the time degree, use more initial slabs, or leave "
        "Solver/Type automatic");
  throw RunError("UMFPACK failed with status " + std::to_string(status));
}

Control default_control() {
  Control control{};
  umfpack_dl_defaults(control.data());
  control[UMFPACK_IRSTEP] = 0;  // GMRES refines the solution
  return control;
}

/// UMFPACK reads our rows as columns, so it factorises the transpose and solves with UMFPACK_Aat.
/// With int indices, the factors could not exceed 2 GB.
struct Matrix {
  Matrix(const Pattern& pattern, const Vector& entries)
      : size(pattern.rows()),
        starts(pattern.starts.begin(), pattern.starts.end()),
        columns(pattern.columns.begin(), pattern.columns.end()),
        values(entries.data()),
        is_complex(entries.size() > columns.size()) {
    SLABFLOW_ASSERT(entries.size() == (is_complex ? 2 : 1) * columns.size());
  }

  long size;
  std::vector<long> starts, columns;
  /// If they are complex, real and imaginary parts alternate.
  const double* values;
  bool is_complex;
};

/// `values` may be null; they only guide UMFPACK's choice of a strategy.
Handle analyse(const Matrix& matrix, const double* values, const Control& control) {
  void* symbolic = nullptr;
  if (matrix.is_complex) {
    check(umfpack_zl_symbolic(matrix.size, matrix.size, matrix.starts.data(), matrix.columns.data(),
                              values, nullptr, &symbolic, control.data(), nullptr));
    return {symbolic, [](void* handle) { umfpack_zl_free_symbolic(&handle); }};
  }
  check(umfpack_dl_symbolic(matrix.size, matrix.size, matrix.starts.data(), matrix.columns.data(),
                            values, &symbolic, control.data(), nullptr));
  return {symbolic, [](void* handle) { umfpack_dl_free_symbolic(&handle); }};
}

class Factors : public Factorisation {
 public:
  Factors(const Matrix& matrix, const Handle& symbolic, const Control& control)
      : control_(control), size_(matrix.size), is_complex_(matrix.is_complex) {
    void* numeric = nullptr;
    long status = 0;
    if (is_complex_) {
      status = umfpack_zl_numeric(matrix.starts.data(), matrix.columns.data(), matrix.values,
                                  nullptr, symbolic.get(), &numeric, control.data(), nullptr);
      numeric_ = {numeric, [](void* handle) { umfpack_zl_free_numeric(&handle); }};
    } else {
      status = umfpack_dl_numeric(matrix.starts.data(), matrix.columns.data(), matrix.values,
                                  symbolic.get(), &numeric, control.data(), nullptr);
      numeric_ = {numeric, [](void* handle) { umfpack_dl_free_numeric(&handle); }};
    }
    check(status);
  }

  Vector solve(const Vector& right_side) const override {
    SLABFLOW_ASSERT(right_side.size() == (is_complex_ ? 2 : 1) * size_);
    Vector solution(right_side.size());
    if (is_complex_)
      check(umfpack_zl_solve(UMFPACK_Aat, nullptr, nullptr, nullptr, nullptr, solution.data(),
                             nullptr, right_side.data(), nullptr, numeric_.get(), control_.data(),
                             nullptr));
    else
      check(umfpack_dl_solve(UMFPACK_Aat, nullptr, nullptr, nullptr, solution.data(),
                             right_side.data(), numeric_.get(), control_.data(), nullptr));
    return solution;
  }

 private:
  Control control_;
  std::size_t size_;
  bool is_complex_;
  Handle numeric_;
};

Vector shifted_values(std::complex<double> shift, const Sparse& mass, const Sparse& stiffness) {
  if (shift.imag() == 0) return add(stiffness, shift.real(), mass).values;
  Vector values(2 * mass.values.size());
  for (std::size_t entry = 0; entry < mass.values.size(); ++entry) {
    values[2 * entry] = shift.real() * mass.values[entry] + stiffness.values[entry];
    values[2 * entry + 1] = shift.imag() * mass.values[entry];
  }
  return values;
}

}  // namespace

std::unique_ptr<Factorisation> UmfpackAnalysis::factorise(std::complex<double> shift,
                                                          const Sparse& mass,
                                                          const Sparse& stiffness,
                                                          bool is_quasi_definite) const {
  SLABFLOW_ASSERT(mass.values.size() == stiffness.values.size() || shift.imag() == 0);
  Control control = default_control();
  control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  if (is_quasi_definite) control[UMFPACK_SYM_PIVOT_TOLERANCE] = 0;
  const Vector values = shifted_values(shift, mass, stiffness);
  const Matrix matrix(*stiffness.pattern, values);
  Symbolic& symbolic = matrix.is_complex ? complex_ : real_;
  symbolic.made.run([&] { symbolic.handle = analyse(matrix, nullptr, control); });
  return std::make_unique<Factors>(matrix, symbolic.handle, control);
}

std::unique_ptr<Factorisation> make_umfpack(const Sparse& matrix) {
  const Control control = default_control();
  const Matrix wide(*matrix.pattern, matrix.values);
  return std::make_unique<Factors>(wide, analyse(wide, wide.values, control), control);
}

}  // namespace slabflow::algebra
