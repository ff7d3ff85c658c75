#pragma once

#include <cmath>
#include <cstdint>

namespace slabflow::formula {

/// Sorted by the number of arguments, which `arity` relies on.
// clang-format off
enum class Op : std::uint8_t {
  constant, variable,
  region,  // in(NAME), which has no value until a zone decides it

  negate, square, logical_not, abs, sign, floor, ceil, sqrt, exp, log, log2, log10,
  sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, erf, erfc,

  add, subtract, multiply, divide, pow, atan2, min, max,
  less, less_equal, equal, not_equal, logical_and, logical_or,
  integer_power,    // the exponent is a constant, small integer
  absorbing_times,  // a product that is zero if a factor is, even if the other is not finite

  select,
  table  // of the Node or Entry, which `apply` does not see; spare arguments are zero
};
// clang-format on

constexpr unsigned arity(Op op) {
  if (op < Op::negate) return 0;
  if (op < Op::add) return 1;
  return op < Op::select ? 2 : 3;
}

constexpr bool is_comparison(Op op) { return op >= Op::less && op <= Op::not_equal; }
constexpr bool is_logical(Op op) {
  return op == Op::logical_not || op == Op::logical_and || op == Op::logical_or;
}
/// Every jump of a formula starts at one of these, at a table of steps, or at a region.
constexpr bool is_step(Op op) {
  return is_comparison(op) || op == Op::sign || op == Op::floor || op == Op::ceil;
}

inline double integer_power(double base, int exponent) {
  double result = 1;
  for (int bits = std::abs(exponent); bits != 0; bits /= 2) {
    if (bits % 2 != 0) result *= base;
    base *= base;
  }
  return exponent < 0 ? 1 / result : result;
}

/// What each operation means. With a constant `op` only its own line is left after inlining.
[[gnu::always_inline]] inline double apply(Op op, double a, double b = 0, double c = 0) {
  // clang-format off
  switch (op) {
    case Op::constant:
    case Op::variable: return a;
    case Op::negate: return -a;
    case Op::square: return a * a;
    case Op::logical_not: return a == 0 ? 1.0 : 0.0;
    case Op::abs: return std::abs(a);
    case Op::sign: return a > 0 ? 1.0 : (a < 0 ? -1.0 : a);
    case Op::floor: return std::floor(a);
    case Op::ceil: return std::ceil(a);
    case Op::sqrt: return std::sqrt(a);
    case Op::exp: return std::exp(a);
    case Op::log: return std::log(a);
    case Op::log2: return std::log2(a);
    case Op::log10: return std::log10(a);
    case Op::sin: return std::sin(a);
    case Op::cos: return std::cos(a);
    case Op::tan: return std::tan(a);
    case Op::asin: return std::asin(a);
    case Op::acos: return std::acos(a);
    case Op::atan: return std::atan(a);
    case Op::sinh: return std::sinh(a);
    case Op::cosh: return std::cosh(a);
    case Op::tanh: return std::tanh(a);
    case Op::asinh: return std::asinh(a);
    case Op::acosh: return std::acosh(a);
    case Op::atanh: return std::atanh(a);
    case Op::erf: return std::erf(a);
    case Op::erfc: return std::erfc(a);
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::pow: return std::pow(a, b);
    case Op::atan2: return std::atan2(a, b);
    case Op::min: return a < b || std::isnan(a) ? a : b;
    case Op::max: return a > b || std::isnan(a) ? a : b;
    case Op::less: return a < b ? 1.0 : 0.0;
    case Op::less_equal: return a <= b ? 1.0 : 0.0;
    case Op::equal: return a == b ? 1.0 : 0.0;
    case Op::not_equal: return a != b ? 1.0 : 0.0;
    case Op::logical_and: return a != 0 && b != 0 ? 1.0 : 0.0;
    case Op::logical_or: return a != 0 || b != 0 ? 1.0 : 0.0;
    case Op::integer_power: return integer_power(a, static_cast<int>(b));
    case Op::absorbing_times: return a == 0 || b == 0 ? 0.0 : a * b;
    case Op::select: return a != 0 ? b : c;
    case Op::region:
    case Op::table: return NAN;
  }
  // clang-format on
  return a;
}

}  // namespace slabflow::formula
