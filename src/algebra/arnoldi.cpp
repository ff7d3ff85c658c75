#include "slabflow/algebra/arnoldi.h"

#include <cmath>

#include "slabflow/algebra/dense.h"
#include "slabflow/support/assertion.h"

namespace slabflow::algebra {
namespace {

Vector divided(Vector x, double divisor) {
  for (double& entry : x) entry /= divisor;
  return x;
}

}  // namespace

Arnoldi::Arnoldi(LinearMap map, Vector weights, Vector start)
    : map_(std::move(map)), weights_(std::move(weights)) {
  const double norm = weighted_norm(start, weights_);
  SLABFLOW_ASSERT(norm > 0);
  basis_.push_back(divided(std::move(start), norm));
}

bool Arnoldi::extend() {
  if (basis_.size() == columns_.size()) return false;
  Vector next = map_(basis_.back());
  const double before = weighted_norm(next, weights_);
  Vector& column = columns_.emplace_back(basis_.size() + 1);
  // The second pass restores the orthogonality that rounding has taken.
  for (int pass = 0; pass < 2; ++pass)
    for (std::size_t i = 0; i < basis_.size(); ++i) {
      const double share = weighted_dot(next, basis_[i], weights_);
      column[i] += share;
      add_to(next, -share, basis_[i]);
    }
  column.back() = weighted_norm(next, weights_);
  if (!(column.back() > 1e-8 * before)) return false;
  basis_.push_back(divided(std::move(next), column.back()));
  return true;
}

std::vector<Arnoldi::Eigenvalue> Arnoldi::eigenvalues() const {
  const int size = static_cast<int>(columns_.size());
  SLABFLOW_ASSERT(size > 0);
  Dense hessenberg(size, size);
  for (int j = 0; j < size; ++j)
    for (int i = 0; i < std::min(j + 2, size); ++i) hessenberg(i, j) = columns_[j][i];
  std::vector<Eigenvalue> result;
  for (const Mode& mode : modes(hessenberg)) {
    double square = 0;
    for (const std::complex<double>& entry : mode.right) square += std::norm(entry);
    result.push_back(
        {mode.value, columns_.back().back() * std::abs(mode.right.back()) / std::sqrt(square)});
  }
  return result;
}

}  // namespace slabflow::algebra
