#include "slabflow/formula/separation.h"

#include <algorithm>

#include "slabflow/formula/table_times.h"
#include "slabflow/formula/tape.h"

namespace slabflow::formula {
namespace {

using Terms = std::vector<SeparatedTerm>;

/// A subexpression with more is left whole.
constexpr std::size_t most_terms = 64;

bool same(const Formula& a, const Formula& b) {
  return a.root() == b.root() || (a.is_constant() && b.is_constant() && a() == b());
}

Terms sum(Terms terms, const Terms& more) {
  for (const SeparatedTerm& term : more) {
    const auto alike = std::find_if(terms.begin(), terms.end(), [&](const SeparatedTerm& other) {
      return same(other.time_factor, term.time_factor) || same(other.rest, term.rest);
    });
    if (alike == terms.end())
      terms.push_back(term);
    else if (same(alike->time_factor, term.time_factor))
      alike->rest = alike->rest + term.rest;
    else
      alike->time_factor = alike->time_factor + term.time_factor;
  }
  return terms;
}

Terms negated(Terms terms) {
  for (SeparatedTerm& term : terms) term.rest = -term.rest;
  return terms;
}

/// Of a condition, whose values are 0 and 1.
Terms complement(const Terms& terms) { return sum({{1, 1}}, negated(terms)); }

/// Zero times anything is zero, as in a branch that is not taken.
Terms product(const Terms& a, const Terms& b) {
  Terms terms;
  for (const SeparatedTerm& left : a)
    for (const SeparatedTerm& right : b) {
      if (terms.size() > most_terms) return terms;
      if (left.rest.is_zero() || right.rest.is_zero()) continue;
      terms =
          sum(std::move(terms), {{make(Op::absorbing_times, left.time_factor, right.time_factor),
                                  make(Op::absorbing_times, left.rest, right.rest)}});
    }
  return terms;
}

Terms quotient(Terms terms, const SeparatedTerm& divisor) {
  for (SeparatedTerm& term : terms)
    term = {term.time_factor / divisor.time_factor, term.rest / divisor.rest};
  return terms;
}

Terms exponential(const Terms& exponent) {
  Formula in_time;
  Formula rest;
  for (const SeparatedTerm& term : exponent) {
    const bool is_of_time = term.rest.is_constant() && !term.time_factor.is_constant();
    Formula& part = is_of_time ? in_time : rest;
    part = part + term.time_factor * term.rest;
  }
  return {{make(Op::exp, in_time), make(Op::exp, rest)}};
}

/// The terms of an entry that depends on space and time, from those of the entries before it.
Terms terms_of(const Tape& tape, std::size_t index, const std::vector<Terms>& known) {
  const Entry& entry = tape.entries[index];
  const Terms& a = known[entry.arguments[0]];
  const Terms& b = known[entry.arguments[1]];
  const Terms& c = known[entry.arguments[2]];
  Terms whole{{1, tape.subexpressions[index]}};
  const auto unless_too_many = [&](const Terms& terms) {
    return terms.size() > most_terms ? whole : terms;
  };
  const auto sum_of = [&](const Terms& first, const Terms& second) {
    return std::max(first.size(), second.size()) > most_terms ? whole
                                                              : unless_too_many(sum(first, second));
  };
  switch (entry.op) {
    case Op::negate:
      return negated(a);
    case Op::add:
      return sum_of(a, b);
    case Op::subtract:
      return sum_of(a, negated(b));
    case Op::multiply:
    case Op::absorbing_times:
    case Op::logical_and:
      return unless_too_many(product(a, b));
    case Op::square:
      return a.size() == 1 ? product(a, a) : whole;
    case Op::divide:
      return quotient(
          a, b.size() == 1 ? b[0] : SeparatedTerm{1, tape.subexpressions[entry.arguments[1]]});
    case Op::exp:
      return exponential(a);
    case Op::logical_not:
      return unless_too_many(complement(a));
    case Op::logical_or:
      return sum_of(a, product(complement(a), b));
    case Op::select:
      return sum_of(product(a, b), product(complement(a), c));
    default:
      return whole;
  }
}

}  // namespace

std::vector<SeparatedTerm> separate_time(const Formula& formula) {
  if (!formula.depends_on(Variable::t)) return {{1, formula}};
  const Tape tape({formula});
  std::vector<Terms> known(tape.entries.size());
  for (std::size_t i = 0; i < known.size(); ++i) {
    const Formula& part = tape.subexpressions[i];
    if (!part.depends_on(Variable::t))
      known[i] = {{1, part}};
    else if (!part.depends_on_space())
      known[i] = {{part, 1}};
    else
      known[i] = terms_of(tape, i, known);
  }
  return known[tape.outputs.front()];
}

bool jumps_in_time_factors_only(const Formula& formula) {
  std::vector<Formula> rests;
  for (const SeparatedTerm& term : separate_time(formula)) rests.push_back(term.rest);
  const Tape tape(rests);
  return std::none_of(tape.entries.begin(), tape.entries.end(), [&](const Entry& entry) {
    return (is_step(entry.op) && (entry.variables & bit(Variable::t)) != 0) ||
           is_step_table(tape, entry, bit(Variable::t));
  });
}

}  // namespace slabflow::formula
