#include "slabflow/mesh/values.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace slabflow {
namespace {

/// out = base + a * b, where a step of zero repeats an operand's one entry.
SLABFLOW_VECTORISED void multiply_add(const VectorizedDouble* base, std::size_t base_step,
                                      const VectorizedDouble* a, const VectorizedDouble* b,
                                      std::size_t b_step, std::size_t size, VectorizedDouble* out) {
  for (std::size_t i = 0; i < size; ++i) out[i] = base[i * base_step] + a[i] * b[i * b_step];
}

}  // namespace

void Values::copy_points(const Values& other) {
  many_ = std::move(uninitialised(size_).many_);
  std::copy_n(other.data(), size_, data());
}

Values Values::uninitialised(std::size_t size) {
  Values values;
  values.size_ = size;
  // NOLINTNEXTLINE(modernize-make-unique): it would zero the array
  if (size > 1) values.many_.reset(new VectorizedDouble[size]);
  return values;
}

void Values::expand(std::size_t points) {
  if (size_ == points) return;
  Values full = uninitialised(points);
  std::fill_n(full.data(), points, one_);
  *this = std::move(full);
}

void Values::add_product(const Values& a, const Values& b) {
  if (a.is_zero() || b.is_zero()) return;
  if (!a.varies() && !b.varies()) {
    const VectorizedDouble product = a.one_ * b.one_;
    size_ = std::max<std::size_t>(size_, 1);
    for (std::size_t i = 0; i < size_; ++i) data()[i] += product;
    return;
  }
  const Values& full = a.varies() ? a : b;
  const Values& other = a.varies() ? b : a;
  const std::size_t other_step = other.varies() ? 1 : 0;
  if (varies())
    return multiply_add(data(), 1, full.data(), other.data(), other_step, size_, data());
  Values sum = uninitialised(full.size_);
  multiply_add(&one_, 0, full.data(), other.data(), other_step, sum.size_, sum.data());
  *this = std::move(sum);
}

Values operator*(const Values& a, const Values& b) {
  Values product;
  product.add_product(a, b);
  return product;
}

Values operator+(Values a, const Values& b) {
  a.add_product(1, b);
  return a;
}

Values operator-(Values a, const Values& b) {
  a.add_product(-1, b);
  return a;
}

Values reciprocal(Values a) {
  for (std::size_t i = 0; i < a.size(); ++i) a.data()[i] = 1 / a[i];
  return a;
}

Values square_root(Values a) {
  for (std::size_t i = 0; i < a.size(); ++i)
    for (int lane = 0; lane < VectorizedDouble::count; ++lane)
      a.data()[i][lane] = std::sqrt(a[i][lane]);
  return a;
}

Values dot(const VectorValues& a, const VectorValues& b) {
  Values sum;
  for (int d = 0; d < 3; ++d) sum.add_product(a[d], b[d]);
  return sum;
}

}  // namespace slabflow
