#include <umfpack.h>

#include <array>
#include <string>

#include "slabflow/algebra/spatial_inverse.h"
#include "slabflow/support/errors.h"

namespace slabflow::algebra {
namespace {

void check(long status) {
  if (status == UMFPACK_OK) return;
  if (status == UMFPACK_WARNING_singular_matrix) throw RunError("the matrix is singular");
  if (status == UMFPACK_ERROR_out_of_memory)
    throw RunError("UMFPACK ran out of memory; lower the time degree, or use more initial slabs");
  throw RunError("UMFPACK failed with status " + std::to_string(status));
}

/// UMFPACK reads our rows as columns, so it factorises the transpose and solves with UMFPACK_Aat.
class Umfpack : public SpatialInverse {
 public:
  explicit Umfpack(const Sparse& matrix) : numeric_(nullptr, free_numeric) {
    umfpack_dl_defaults(control_.data());
    control_[UMFPACK_IRSTEP] = 0;  // GMRES refines the solution
    // With int indices, the factors could not exceed 2 GB.
    const std::vector<long> starts(matrix.pattern->starts.begin(), matrix.pattern->starts.end());
    const std::vector<long> columns(matrix.pattern->columns.begin(), matrix.pattern->columns.end());
    void* symbolic = nullptr;
    void* numeric = nullptr;
    check(umfpack_dl_symbolic(matrix.rows(), matrix.rows(), starts.data(), columns.data(),
                              matrix.values.data(), &symbolic, control_.data(), nullptr));
    const long status = umfpack_dl_numeric(starts.data(), columns.data(), matrix.values.data(),
                                           symbolic, &numeric, control_.data(), nullptr);
    umfpack_dl_free_symbolic(&symbolic);
    numeric_.reset(numeric);
    check(status);
  }

  Vector apply(const Vector& x, int layers) const override {
    Vector y(x.size());
    Vector from(x.size() / layers);
    Vector to(from.size());
    for (int l = 0; l < layers; ++l) {
      for (std::size_t i = 0; i < from.size(); ++i) from[i] = x[i * layers + l];
      check(umfpack_dl_solve(UMFPACK_Aat, nullptr, nullptr, nullptr, to.data(), from.data(),
                             numeric_.get(), control_.data(), nullptr));
      for (std::size_t i = 0; i < to.size(); ++i) y[i * layers + l] = to[i];
    }
    return y;
  }

 private:
  static void free_numeric(void* numeric) { umfpack_dl_free_numeric(&numeric); }

  std::array<double, UMFPACK_CONTROL> control_{};
  std::unique_ptr<void, void (*)(void*)> numeric_;
};

}  // namespace

SpatialInversePtr make_umfpack(const Sparse& matrix) { return std::make_unique<Umfpack>(matrix); }

}  // namespace slabflow::algebra
