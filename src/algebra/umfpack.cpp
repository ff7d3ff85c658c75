#include "slabflow/algebra/umfpack.h"

#include <umfpack.h>

#include <string>

#include "slabflow/support/errors.h"

// UMFPACK reads our rows as columns, so it factorises the transpose and solves with UMFPACK_Aat.

namespace slabflow::algebra {
namespace {

/// With int indices, UMFPACK's factors could not exceed 2 GB.
struct LongPattern {
  explicit LongPattern(const Pattern& pattern)
      : starts(pattern.starts.begin(), pattern.starts.end()),
        columns(pattern.columns.begin(), pattern.columns.end()) {}

  std::vector<long> starts, columns;
};

void check(long status) {
  if (status == UMFPACK_OK) return;
  if (status == UMFPACK_WARNING_singular_matrix) throw RunError("the matrix is singular");
  if (status == UMFPACK_ERROR_out_of_memory)
    throw RunError("UMFPACK ran out of memory; set Solver/Type = iterative");
  throw RunError("UMFPACK failed with status " + std::to_string(status));
}

void free_numeric(bool is_complex, void** numeric) {
  is_complex ? umfpack_zl_free_numeric(numeric) : umfpack_dl_free_numeric(numeric);
}

}  // namespace

Analysis::Analysis(std::shared_ptr<const Pattern> pattern, bool saddle_point)
    : pattern_(std::move(pattern)), control_(UMFPACK_CONTROL) {
  umfpack_dl_defaults(control_.data());
  control_[UMFPACK_IRSTEP] = 0;  // GMRES refines the solution where that is needed
  control_[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  // Diagonal pivots keep the fill that the ordering planned.
  control_[UMFPACK_SYM_PIVOT_TOLERANCE] = saddle_point ? 0 : 1e-6;
  if (getenv("ORD")) control_[UMFPACK_ORDERING] = atoi(getenv("ORD"));
  if (getenv("BLK")) control_[UMFPACK_BLOCK_SIZE] = atoi(getenv("BLK"));
}

Analysis::~Analysis() {
  umfpack_dl_free_symbolic(&real_);
  umfpack_zl_free_symbolic(&complex_);
}

void* Analysis::symbolic(bool is_complex) const {
  const long size = pattern_->rows();
  if (is_complex) {
    complex_once_.run([&] {
      const LongPattern wide(*pattern_);
      check(umfpack_zl_symbolic(size, size, wide.starts.data(), wide.columns.data(), nullptr,
                                nullptr, &complex_, control_.data(), nullptr));
    });
    return complex_;
  }
  real_once_.run([&] {
    const LongPattern wide(*pattern_);
    check(umfpack_dl_symbolic(size, size, wide.starts.data(), wide.columns.data(), nullptr, &real_,
                              control_.data(), nullptr));
  });
  return real_;
}

Factorisation::Factorisation(const Analysis& analysis, std::complex<double> shift,
                             const Sparse& mass, const Sparse& stiffness)
    : is_complex_(shift.imag() != 0), control_(analysis.control_) {
  const Sparse real = add(stiffness, shift.real(), mass);
  Vector imaginary(is_complex_ ? mass.values.size() : 0);
  add_to(imaginary, shift.imag(), mass.values);
  const LongPattern wide(*analysis.pattern_);
  const long* starts = wide.starts.data();
  const long* columns = wide.columns.data();
  void* symbolic = analysis.symbolic(is_complex_);
  const long status =
      is_complex_ ? umfpack_zl_numeric(starts, columns, real.values.data(), imaginary.data(),
                                       symbolic, &numeric_, control_.data(), nullptr)
                  : umfpack_dl_numeric(starts, columns, real.values.data(), symbolic, &numeric_,
                                       control_.data(), nullptr);
  if (status != UMFPACK_OK) free_numeric(is_complex_, &numeric_);
  check(status);
}

Factorisation::~Factorisation() { free_numeric(is_complex_, &numeric_); }

Vector Factorisation::solve(const Vector& right_side) const {
  Vector x(right_side.size());
  check(is_complex_
            ? umfpack_zl_solve(UMFPACK_Aat, nullptr, nullptr, nullptr, nullptr, x.data(), nullptr,
                               right_side.data(), nullptr, numeric_, control_.data(), nullptr)
            : umfpack_dl_solve(UMFPACK_Aat, nullptr, nullptr, nullptr, x.data(), right_side.data(),
                               numeric_, control_.data(), nullptr));
  return x;
}

}  // namespace slabflow::algebra
