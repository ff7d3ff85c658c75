#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "slabflow/formula/tape.h"

namespace slabflow::formula {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// What is known of one subexpression over a box.
///
/// The ends are rounded like the values, not outwards. Rounding is monotone, so they hold every
/// computed value, and a comparison is decided here exactly if it is in the computation.
struct Enclosure {
  double lower = 0;
  double upper = 0;
  /// The variables along which the value changes in this box.
  VariableSet varying = 0;
  VariableSet rough = 0;
  /// Whether an argument may leave its function's domain; the ends hold the other values.
  bool may_be_nan = false;

  double width() const { return upper - lower; }
  bool contains(double value) const { return lower <= value && value <= upper; }
  double largest_magnitude() const { return std::max(-lower, upper); }
  double smallest_magnitude() const { return std::max({lower, -upper, 0.0}); }
  /// The mark of a pole or a root nearby.
  bool spans_magnitudes() const {
    constexpr double largest_ratio = 6;
    return contains(0) || largest_magnitude() > largest_ratio * smallest_magnitude();
  }
};

/// The result of an operation on `a` and `b` that lies in [lower, upper] and adds no roughness.
inline Enclosure derived(double lower, double upper, const Enclosure& a, const Enclosure& b = {}) {
  return {lower, upper, a.varying | b.varying, a.rough | b.rough, a.may_be_nan || b.may_be_nan};
}

inline Enclosure rough_if(bool condition, Enclosure result) {
  if (condition) result.rough |= result.varying;
  return result;
}

/// A root, power or transcendental function of `a`, and of `b` if it takes two arguments.
Enclosure enclose_function(Op op, const Enclosure& a, const Enclosure& b);

/// The bounds of all outputs together.
Bounds enclose(const Tape& tape, const Box& box);

}  // namespace slabflow::formula
