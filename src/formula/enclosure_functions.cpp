#include "slabflow/formula/enclosure.h"

namespace slabflow::formula {
namespace {

// About five Gauss points resolve a function whose argument spans no more than this.
constexpr double exponent_span = 8;
constexpr double wave_span = 4;
constexpr double sigmoid_span = 2;
constexpr double highest_smooth_power = 8;

constexpr double negligible = 1e-13;
/// Covers the difference between the scalar and the vector versions of a function.
constexpr double library_error = 8 * std::numeric_limits<double>::epsilon();

/// A function of `a` and `b` whose extreme values are p and q, in either order.
Enclosure between(double p, double q, const Enclosure& a, const Enclosure& b = {}) {
  if (p > q) std::swap(p, q);
  return derived(p * (p > 0 ? 1 - library_error : 1 + library_error),
                 q * (q > 0 ? 1 + library_error : 1 - library_error), a, b);
}

Enclosure monotone(Op op, const Enclosure& a) {
  return between(apply(op, a.lower), apply(op, a.upper), a);
}

Enclosure clamped(Enclosure a, double lower, double upper) {
  a.lower = std::max(a.lower, lower);
  a.upper = std::min(a.upper, upper);
  return a;
}

/// The part of an argument that lies in a function's domain; its ends cross if there is none.
Enclosure in_domain(Enclosure a, double lower, double upper) {
  a.may_be_nan = a.may_be_nan || a.lower < lower || a.upper > upper;
  return clamped(a, lower, upper);
}

Enclosure undefined(const Enclosure& a, const Enclosure& b = {}) {
  return {-infinity, infinity, a.varying | b.varying, 0, true};
}

Enclosure smooth_if(bool condition, Enclosure result) {
  if (condition) result.rough = 0;
  return result;
}

/// Whether `a` may hold phase + k * period for an integer k.
bool meets(const Enclosure& a, double phase, double period) {
  const double slack = library_error * (1 + a.largest_magnitude());
  return std::ceil((a.lower - slack - phase) / period) * period + phase <= a.upper + slack;
}

Enclosure wave(Op op, const Enclosure& a) {
  const double crest = op == Op::sin ? M_PI_2 : 0;
  Enclosure result = clamped(monotone(op, a), -1, 1);
  if (meets(a, crest, 2 * M_PI)) result.upper = 1;
  if (meets(a, crest + M_PI, 2 * M_PI)) result.lower = -1;
  return rough_if(a.width() > wave_span, result);
}

Enclosure tangent(const Enclosure& a) {
  if (meets(a, M_PI_2, M_PI)) return rough_if(true, derived(-infinity, infinity, a));
  const double branch = M_PI * std::round(a.lower / M_PI);
  const double to_pole = M_PI_2 - std::max(branch - a.lower, a.upper - branch);
  return rough_if(Enclosure{to_pole, to_pole + a.width()}.spans_magnitudes(), monotone(Op::tan, a));
}

/// atan, tanh, asinh, erf and erfc turn near zero and flatten away from it.
Enclosure sigmoid(Op op, const Enclosure& a) {
  Enclosure result = monotone(op, a);
  if (op == Op::tanh || op == Op::erf) result = clamped(result, -1, 1);
  const bool saturated = !a.contains(0) && result.width() < negligible;
  const bool steep = a.width() > sigmoid_span * (1 + a.smallest_magnitude());
  return smooth_if(saturated, rough_if(steep, result));
}

/// sqrt and the logarithms.
Enclosure singular_at_zero(Op op, const Enclosure& argument) {
  const Enclosure a = in_domain(argument, 0, infinity);
  if (a.lower > a.upper) return undefined(a);
  return rough_if(a.spans_magnitudes(), monotone(op, a));
}

/// asin and acos behave like a root of the distance from -1 and 1, and atanh like its logarithm.
Enclosure arc(Op op, const Enclosure& argument) {
  const Enclosure a = in_domain(argument, -1, 1);
  if (a.lower > a.upper) return undefined(a);
  const Enclosure to_end{1 - a.largest_magnitude(), 1 - a.smallest_magnitude()};
  return rough_if(to_end.spans_magnitudes(), monotone(op, a));
}

/// acosh behaves like a root of the distance from 1, and far from it like the logarithm.
Enclosure area_cosine(const Enclosure& argument) {
  const Enclosure a = in_domain(argument, 1, infinity);
  if (a.lower > a.upper) return undefined(a);
  return rough_if(Enclosure{a.lower - 1, a.upper - 1}.spans_magnitudes(), monotone(Op::acosh, a));
}

bool grows_like_rough_exponential(const Enclosure& power) {
  return power.largest_magnitude() > negligible &&
         power.largest_magnitude() > std::exp(exponent_span) * power.smallest_magnitude();
}

Enclosure whole_power(Op op, const Enclosure& a, double n) {
  const bool even = std::fmod(n, 2) == 0;
  const double from = even ? a.smallest_magnitude() : a.lower;
  const double to = even ? a.largest_magnitude() : a.upper;
  Enclosure result = between(apply(op, from, n), apply(op, to, n), a);
  if (n < 0 && a.contains(0)) {
    result.upper = infinity;
    if (!even) result.lower = -infinity;
  }
  return rough_if((n < 0 && a.spans_magnitudes()) ||
                      (std::abs(n) > highest_smooth_power && grows_like_rough_exponential(result)),
                  result);
}

Enclosure power(Op op, const Enclosure& base, const Enclosure& p) {
  if (p.lower == p.upper && p.lower == std::floor(p.lower) && std::isfinite(p.lower) &&
      !p.may_be_nan) {
    if (p.lower == 0) return {1, 1};
    return whole_power(op, base, p.lower);
  }
  // Powers outside the domain: whole ones of a negative base, any of -infinity, NaN^0 and 1^NaN.
  const bool may_be_whole = std::ceil(p.lower) <= p.upper;
  if (((base.lower < 0 || base.may_be_nan) && may_be_whole) || base.lower == -infinity ||
      (p.may_be_nan && base.contains(1))) {
    return rough_if(true, undefined(base, p));
  }
  Enclosure a = in_domain(base, 0, infinity);
  if (a.lower > a.upper) return undefined(a, p);
  a.lower = std::abs(a.lower);  // a zero may carry a sign, which odd powers would keep
  a.upper = std::abs(a.upper);
  const auto [lowest, highest] =
      std::minmax({std::pow(a.lower, p.lower), std::pow(a.lower, p.upper),
                   std::pow(a.upper, p.lower), std::pow(a.upper, p.upper)});
  Enclosure result = between(lowest, highest, a, p);
  if (a.spans_magnitudes()) result.rough |= a.varying;
  const bool exponential = p.varying != 0 || p.largest_magnitude() > highest_smooth_power;
  return rough_if(exponential && grows_like_rough_exponential(result), result);
}

Enclosure angle(const Enclosure& y, const Enclosure& x) {
  if (y.contains(0) && x.lower <= 0) return rough_if(true, between(-M_PI, M_PI, y, x));
  const auto [lowest, highest] =
      std::minmax({std::atan2(y.lower, x.lower), std::atan2(y.lower, x.upper),
                   std::atan2(y.upper, x.lower), std::atan2(y.upper, x.upper)});
  const double to_origin = std::hypot(x.smallest_magnitude(), y.smallest_magnitude());
  return rough_if(std::max(x.width(), y.width()) > sigmoid_span * to_origin,
                  between(lowest, highest, y, x));
}

}  // namespace

Enclosure enclose_function(Op op, const Enclosure& a, const Enclosure& b) {
  switch (op) {
    case Op::exp: {
      const Enclosure result = monotone(op, a);
      // In the tail of a peak, a wider span makes no larger an error.
      const double span = exponent_span + 2 * std::max(0., -a.upper);
      return smooth_if(result.upper < negligible, rough_if(a.width() > span, result));
    }
    case Op::sqrt:
    case Op::log:
    case Op::log2:
    case Op::log10:
      return singular_at_zero(op, a);
    case Op::sin:
    case Op::cos:
      return wave(op, a);
    case Op::tan:
      return tangent(a);
    case Op::asin:
    case Op::acos:
    case Op::atanh:
      return arc(op, a);
    case Op::acosh:
      return area_cosine(a);
    case Op::sinh:
      return rough_if(a.width() > wave_span, monotone(op, a));
    case Op::cosh:
      return rough_if(a.width() > wave_span, between(std::cosh(a.smallest_magnitude()),
                                                     std::cosh(a.largest_magnitude()), a));
    case Op::atan:
    case Op::tanh:
    case Op::asinh:
    case Op::erf:
    case Op::erfc:
      return sigmoid(op, a);
    case Op::pow:
    case Op::integer_power:
      return power(op, a, b);
    case Op::atan2:
      return angle(a, b);
    default:
      return rough_if(true, undefined(a, b));
  }
}

}  // namespace slabflow::formula
