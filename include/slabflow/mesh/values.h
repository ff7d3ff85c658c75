#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <utility>

#include "slabflow/algebra/vectorized.h"

namespace slabflow {

using algebra::VectorizedDouble;

/// A quantity at the points of four cells. Zero takes no storage, and a quantity that is the same
/// at all points takes one entry, which is the fast path for affine cells and constant
/// coefficients.
class Values {
 public:
  Values() = default;
  Values(const VectorizedDouble& uniform) : size_(1), one_(uniform) {}  // NOLINT(google-explicit-*)
  Values(double uniform)
      : size_(uniform != 0 ? 1 : 0), one_(uniform) {}  // NOLINT(google-explicit-*)
  Values(const Values& other) : size_(other.size_), one_(other.one_) {
    if (other.varies()) copy_points(other);
  }
  Values(Values&& other) noexcept
      : size_(std::exchange(other.size_, 0)),
        one_(std::exchange(other.one_, 0)),
        many_(std::move(other.many_)) {}
  Values& operator=(Values other) noexcept {
    size_ = other.size_;
    one_ = other.one_;
    many_ = std::move(other.many_);
    return *this;
  }
  ~Values() = default;

  static Values uninitialised(std::size_t size);

  bool is_zero() const { return size_ == 0; }
  bool varies() const { return size_ > 1; }
  std::size_t size() const { return size_; }
  const VectorizedDouble& operator[](std::size_t point) const {
    return varies() ? many_[point] : one_;
  }
  const VectorizedDouble* data() const { return varies() ? many_.get() : &one_; }
  VectorizedDouble* data() { return varies() ? many_.get() : &one_; }

  /// Stores a value for each of the points.
  void expand(std::size_t points);
  /// this += a * b
  void add_product(const Values& a, const Values& b);

 private:
  void copy_points(const Values& other);

  std::size_t size_ = 0;
  VectorizedDouble one_ = 0;
  std::unique_ptr<VectorizedDouble[]> many_;  // NOLINT(modernize-avoid-c-arrays)
};

Values operator*(const Values& a, const Values& b);
Values operator+(Values a, const Values& b);
Values operator-(Values a, const Values& b);
Values reciprocal(Values a);
Values square_root(Values a);
inline Values absolute(const Values& a) { return square_root(a * a); }

using VectorValues = std::array<Values, 3>;

Values dot(const VectorValues& a, const VectorValues& b);

}  // namespace slabflow
