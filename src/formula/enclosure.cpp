#include "slabflow/formula/enclosure.h"
#include "slabflow/formula/table.h"

namespace slabflow::formula {
namespace {

constexpr Enclosure no{0, 0};
constexpr Enclosure yes{1, 1};

Enclosure undecided(const Enclosure& a, const Enclosure& b) {
  const VariableSet varying = a.varying | b.varying;
  return {0, 1, varying, varying};
}

Enclosure decide(bool always, bool never, const Enclosure& a, const Enclosure& b) {
  if (never) return no;
  return always && !a.may_be_nan && !b.may_be_nan ? yes : undecided(a, b);
}

Enclosure equal(const Enclosure& a, const Enclosure& b) {
  return decide(a.lower == b.upper && a.upper == b.lower, a.upper < b.lower || b.upper < a.lower, a,
                b);
}

Enclosure logical_not(const Enclosure& a) { return derived(1 - a.upper, 1 - a.lower, a); }

/// The range of an operation that is monotone in each argument.
template <Op op>
Enclosure from_corners(const Enclosure& a, const Enclosure& b) {
  const double p = apply(op, a.lower, b.lower);
  const double q = apply(op, a.lower, b.upper);
  const double r = apply(op, a.upper, b.lower);
  const double s = apply(op, a.upper, b.upper);
  return derived(std::min(std::min(p, q), std::min(r, s)), std::max(std::max(p, q), std::max(r, s)),
                 a, b);
}

Enclosure product(const Enclosure& a, const Enclosure& b) {
  const bool finite = a.width() + b.width() < infinity;
  return finite ? from_corners<Op::multiply>(a, b) : from_corners<Op::absorbing_times>(a, b);
}

Enclosure quotient(const Enclosure& a, const Enclosure& b) {
  const bool unbounded =
      b.contains(0) || (std::isinf(a.largest_magnitude()) && std::isinf(b.largest_magnitude()));
  Enclosure result =
      unbounded ? derived(-infinity, infinity, a, b) : from_corners<Op::divide>(a, b);
  if (b.spans_magnitudes()) result.rough |= b.varying;
  return result;
}

/// min or max.
Enclosure extremum(Op op, const Enclosure& a, const Enclosure& b) {
  if (!a.may_be_nan && !b.may_be_nan) {
    if (a.upper <= b.lower) return op == Op::min ? a : b;
    if (b.upper <= a.lower) return op == Op::min ? b : a;
  }
  return rough_if(a.upper > b.lower && b.upper > a.lower,
                  derived(apply(op, a.lower, b.lower), apply(op, a.upper, b.upper), a, b));
}

Enclosure select(const Enclosure& condition, const Enclosure& a, const Enclosure& b) {
  if (condition.lower == condition.upper) return condition.lower != 0 ? a : b;
  Enclosure result = derived(std::min(a.lower, b.lower), std::max(a.upper, b.upper), a, b);
  result.varying |= condition.varying;
  result.rough |= condition.varying;
  return result;
}

Enclosure operation(Op op, const Enclosure& a, const Enclosure& b, const Enclosure& c) {
  switch (op) {
    case Op::negate:
      return derived(-a.upper, -a.lower, a);
    case Op::add:
      return derived(a.lower + b.lower, a.upper + b.upper, a, b);
    case Op::subtract:
      return derived(a.lower - b.upper, a.upper - b.lower, a, b);
    case Op::multiply:
    case Op::absorbing_times:
      return product(a, b);
    case Op::divide:
      return quotient(a, b);
    case Op::square:
      return derived(apply(op, a.smallest_magnitude()), apply(op, a.largest_magnitude()), a);
    case Op::abs:
      return rough_if(a.lower < 0 && a.upper > 0,
                      derived(a.smallest_magnitude(), a.largest_magnitude(), a));
    case Op::min:
    case Op::max:
      return extremum(op, a, b);
    case Op::sign:
    case Op::floor:
    case Op::ceil:
      return rough_if(true, derived(apply(op, a.lower), apply(op, a.upper), a));
    case Op::less:
      return decide(a.upper < b.lower, a.lower >= b.upper, a, b);
    case Op::less_equal:
      return decide(a.upper <= b.lower, a.lower > b.upper, a, b);
    case Op::equal:
      return equal(a, b);
    case Op::not_equal:
      return logical_not(equal(a, b));
    case Op::logical_not:
      return logical_not(a);
    case Op::logical_and:
      return extremum(Op::min, a, b);
    case Op::logical_or:
      return extremum(Op::max, a, b);
    case Op::select:
      return select(a, b, c);
    default:
      return enclose_function(op, a, b);
  }
}

Enclosure look_up(const Table& table, const Enclosure& a, const Enclosure& b, const Enclosure& c) {
  const Bounds bounds =
      table.bounds({{{a.lower, a.upper}, {b.lower, b.upper}, {c.lower, c.upper}}});
  Enclosure result = derived(bounds.range.lower, bounds.range.upper, a, derived(0, 0, b, c));
  const std::array<VariableSet, 3> varying{a.varying, b.varying, c.varying};
  for (int i = 0; i < table.arguments(); ++i)
    if ((bounds.rough >> i & 1) != 0) result.rough |= varying[i];
  return result;
}

Enclosure enclose_entry(const Entry& entry, const Enclosure* known, const Box& box) {
  if (entry.op == Op::constant) return {entry.value, entry.value};
  if (entry.op == Op::variable) {
    const Interval& range = box[static_cast<std::size_t>(entry.value)];
    return {range.lower, range.upper, entry.variables};
  }
  if (entry.op == Op::region) return {0, 1, region_bit, region_bit};
  const auto& [a, b, c] = entry.arguments;
  if (entry.op == Op::table) return look_up(*entry.table, known[a], known[b], known[c]);
  return operation(entry.op, known[a], known[b], known[c]);
}

}  // namespace

Bounds enclose(const Tape& tape, const Box& box) {
  if (tape.outputs.empty()) return {};
  thread_local std::vector<Enclosure> memory;
  if (memory.size() < tape.entries.size()) memory.resize(tape.entries.size());
  Enclosure* const known = memory.data();

  Enclosure* next = known;
  for (const Entry& entry : tape.entries) {
    Enclosure& result = *next++;
    result = enclose_entry(entry, known, box);
    if (result.lower < result.upper) continue;
    if (result.lower == result.upper) {
      // A single value hides whatever is rough below it: a decided step, a factor of zero.
      result.rough = 0;
      if (!result.may_be_nan) result.varying = 0;
    } else {
      result = {-infinity, infinity, result.varying, result.rough, true};
    }
  }

  Bounds bounds{{infinity, -infinity}};
  for (const std::uint32_t i : tape.outputs) {
    bounds.range.lower = std::min(bounds.range.lower, known[i].lower);
    bounds.range.upper = std::max(bounds.range.upper, known[i].upper);
    bounds.rough |= known[i].rough;
  }
  return bounds;
}

}  // namespace slabflow::formula
