#include <umfpack.h>

#include <array>
#include <string>

#include "slabflow/algebra/factorisation.h"
#include "slabflow/support/errors.h"

namespace slabflow::algebra {
namespace {

void check(long status) {
  if (status == UMFPACK_OK) return;
  if (status == UMFPACK_WARNING_singular_matrix) throw RunError("the matrix is singular");
  if (status == UMFPACK_ERROR_out_of_memory)
    throw RunError("UMFPACK ran out of memory; set Solver/Type = iterative");
  throw RunError("UMFPACK failed with status " + std::to_string(status));
}

/// UMFPACK reads our rows as columns, so it factorises the transpose and solves with UMFPACK_Aat.
class Umfpack : public Factorisation {
 public:
  Umfpack(std::complex<double> shift, const Sparse& mass, const Sparse& stiffness)
      : is_complex_(shift.imag() != 0), numeric_(nullptr, is_complex_ ? free_complex : free_real) {
    umfpack_dl_defaults(control_.data());
    control_[UMFPACK_IRSTEP] = 0;  // GMRES refines the solution
    // With int indices, the factors could not exceed 2 GB.
    const std::vector<long> starts(mass.pattern->starts.begin(), mass.pattern->starts.end());
    const std::vector<long> columns(mass.pattern->columns.begin(), mass.pattern->columns.end());
    const long size = mass.rows();
    const Vector real = add(stiffness, shift.real(), mass).values;
    void* symbolic = nullptr;
    void* numeric = nullptr;
    long status = 0;
    if (is_complex_) {
      Vector imaginary(real.size());
      add_to(imaginary, shift.imag(), mass.values);
      check(umfpack_zl_symbolic(size, size, starts.data(), columns.data(), real.data(),
                                imaginary.data(), &symbolic, control_.data(), nullptr));
      status = umfpack_zl_numeric(starts.data(), columns.data(), real.data(), imaginary.data(),
                                  symbolic, &numeric, control_.data(), nullptr);
      umfpack_zl_free_symbolic(&symbolic);
    } else {
      check(umfpack_dl_symbolic(size, size, starts.data(), columns.data(), real.data(), &symbolic,
                                control_.data(), nullptr));
      status = umfpack_dl_numeric(starts.data(), columns.data(), real.data(), symbolic, &numeric,
                                  control_.data(), nullptr);
      umfpack_dl_free_symbolic(&symbolic);
    }
    numeric_.reset(numeric);
    check(status);
  }

  Vector solve(const Vector& right_side) const override {
    Vector x(right_side.size());
    check(is_complex_
              ? umfpack_zl_solve(UMFPACK_Aat, nullptr, nullptr, nullptr, nullptr, x.data(), nullptr,
                                 right_side.data(), nullptr, numeric_.get(), control_.data(),
                                 nullptr)
              : umfpack_dl_solve(UMFPACK_Aat, nullptr, nullptr, nullptr, x.data(),
                                 right_side.data(), numeric_.get(), control_.data(), nullptr));
    return x;
  }

 private:
  static void free_real(void* numeric) { umfpack_dl_free_numeric(&numeric); }
  static void free_complex(void* numeric) { umfpack_zl_free_numeric(&numeric); }

  bool is_complex_;
  std::array<double, UMFPACK_CONTROL> control_{};
  std::unique_ptr<void, void (*)(void*)> numeric_;
};

}  // namespace

std::unique_ptr<Factorisation> make_umfpack(std::complex<double> shift, const Sparse& mass,
                                            const Sparse& stiffness) {
  return std::make_unique<Umfpack>(shift, mass, stiffness);
}

}  // namespace slabflow::algebra
