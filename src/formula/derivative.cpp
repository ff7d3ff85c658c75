#include "slabflow/formula/formula.h"
#include "slabflow/formula/table.h"
#include "slabflow/formula/tape.h"

namespace slabflow::formula {
namespace {

Formula square(const Formula& a) { return make(Op::square, a); }

/// For the chain rule where one factor may be infinite while the other vanishes, as in
/// sqrt(max(x, 0)) for x < 0, or in 1 / (1 + exp(x)) after an overflow.
Formula absorbing(const Formula& a, const Formula& b) { return make(Op::absorbing_times, a, b); }

/// The derivative of f = op(a).
Formula unary_rule(Op op, const Formula& f, const Formula& a, const Formula& da) {
  // clang-format off
  switch (op) {
    case Op::negate: return -da;
    case Op::square: return 2 * absorbing(a, da);
    case Op::abs: return make(Op::sign, a) * da;
    case Op::sqrt: return absorbing(0.5 / f, da);
    case Op::exp: return absorbing(f, da);
    case Op::log: return da / a;
    case Op::log2: return M_LOG2E * (da / a);
    case Op::log10: return M_LOG10E * (da / a);
    case Op::sin: return make(Op::cos, a) * da;
    case Op::cos: return -make(Op::sin, a) * da;
    case Op::tan: return (1 + square(f)) * da;
    case Op::asin: return absorbing(1 / make(Op::sqrt, 1 - square(a)), da);
    case Op::acos: return -absorbing(1 / make(Op::sqrt, 1 - square(a)), da);
    case Op::atan: return da / (1 + square(a));
    case Op::sinh: return make(Op::cosh, a) * da;
    case Op::cosh: return make(Op::sinh, a) * da;
    case Op::tanh: return (1 - square(f)) * da;
    case Op::asinh: return da / make(Op::sqrt, 1 + square(a));
    case Op::acosh: return absorbing(1 / make(Op::sqrt, (a - 1) * (a + 1)), da);
    case Op::atanh: return absorbing(1 / ((1 - a) * (1 + a)), da);
    case Op::erf: return M_2_SQRTPI * absorbing(make(Op::exp, -square(a)), da);
    case Op::erfc: return -M_2_SQRTPI * absorbing(make(Op::exp, -square(a)), da);
    default: return 0;
  }
  // clang-format on
}

/// The derivative of f = op(a, b).
Formula binary_rule(Op op, const Formula& f, const Formula& a, const Formula& da, const Formula& b,
                    const Formula& db) {
  switch (op) {
    case Op::add:
    case Op::subtract:
      return make(op, da, db);
    case Op::multiply:
    case Op::absorbing_times:
      return make(op, da, b) + make(op, a, db);
    case Op::divide:
      // All derivatives of a quotient share the one reciprocal.
      return (da - absorbing(f, db)) * (1 / b);
    case Op::pow:
    case Op::integer_power:
      return absorbing(b * make(Op::pow, a, b - 1), da) +
             absorbing(absorbing(f, make(Op::log, a)), db);
    case Op::atan2:
      return (b * da - a * db) / (square(a) + square(b));
    case Op::min:
      return make_select(make(Op::less, a, b), da, db);
    case Op::max:
      return make_select(make(Op::less, b, a), da, db);
    default:
      return 0;
  }
}

/// The derivative of table(at[0], at[1], at[2]), given those of the arguments.
Formula table_rule(const Table& table, const std::array<Formula, 3>& at,
                   const std::array<Formula, 3>& slopes) {
  Formula sum;
  for (int i = 0; i < table.arguments(); ++i) {
    if (!slopes[i].is_zero() && table.derivative(i) != nullptr)
      sum = sum + absorbing(make_table(table.derivative(i), at), slopes[i]);
  }
  return sum;
}

}  // namespace

Formula Formula::derivative(Variable which) const {
  if (!depends_on(which)) return 0;
  const Tape tape({*this});
  const std::vector<Formula>& f = tape.subexpressions;
  std::vector<Formula> d(f.size(), Formula(0));
  for (std::size_t i = 0; i < f.size(); ++i) {
    if (!f[i].depends_on(which)) continue;
    const Op op = tape.entries[i].op;
    const auto& [a, b, c] = tape.entries[i].arguments;
    if (op == Op::variable) {
      d[i] = 1;
    } else if (op == Op::table) {
      d[i] = table_rule(*tape.entries[i].table, {f[a], f[b], f[c]}, {d[a], d[b], d[c]});
    } else if (op == Op::select) {
      d[i] = make_select(f[a], d[b], d[c]);
    } else if (arity(op) == 1) {
      d[i] = unary_rule(op, f[i], f[a], d[a]);
    } else {
      d[i] = binary_rule(op, f[i], f[a], d[a], f[b], d[b]);
    }
  }
  return d[tape.outputs.front()];
}

}  // namespace slabflow::formula
