#include <algorithm>
#include <cmath>
#include <utility>

#include "slabflow/flow/potential.h"
#include "slabflow/formula/node.h"
#include "slabflow/support/assertion.h"

namespace slabflow::flow {
namespace {

using formula::Formula;
using formula::Interval;

constexpr int terms = 16;
constexpr std::size_t most_pieces = 1000;
constexpr double rounding = 1e-14;

/// Chebyshev's coefficients of the formula on a span.
std::vector<double> expansion(const formula::Program& program, const Interval& span) {
  std::vector<double> angles(terms);
  std::vector<double> points(terms);
  for (int i = 0; i < terms; ++i) {
    angles[i] = M_PI * (i + 0.5) / terms;
    points[i] = (span.lower + span.upper + (span.upper - span.lower) * std::cos(angles[i])) / 2;
  }
  std::vector<double> values(terms);
  const double time = 0;
  program.evaluate({points.data(), points.data(), points.data()}, terms, &time, 1, values.data());
  std::vector<double> coefficients(terms);
  for (int n = 0; n < terms; ++n)
    for (int i = 0; i < terms; ++i)
      coefficients[n] += (n == 0 ? 1. : 2.) / terms * values[i] * std::cos(n * angles[i]);
  return coefficients;
}

/// The integral of an expansion, which is `level` at the span's start; `level` moves to its end.
Formula integrated(std::vector<double> c, const Interval& span, const Formula& x, double& level) {
  const double radius = (span.upper - span.lower) / 2;
  const Formula s = (x - (span.lower + radius)) * (1 / radius);
  const int degree = static_cast<int>(c.size());
  c.resize(degree + 2);
  Formula sum;
  double at_start = 0;
  double at_end = 0;
  Formula before = 1;
  Formula chebyshev = s;
  for (int n = 1; n <= degree; ++n) {
    const double coefficient = radius * ((n == 1 ? 2 : 1) * c[n - 1] - c[n + 1]) / (2 * n);
    sum = sum + coefficient * chebyshev;
    at_start += n % 2 == 0 ? coefficient : -coefficient;
    at_end += coefficient;
    before = std::exchange(chebyshev, 2. * s * chebyshev - before);
  }
  sum = sum + (level - at_start);
  level += at_end - at_start;
  return sum;
}

}  // namespace

std::optional<Formula> antiderivative(const Formula& formula, int direction,
                                      const formula::Box& box) {
  SLABFLOW_ASSERT(0 <= direction && direction < 3);
  const formula::Program program({formula});
  const Formula x = Formula::variable(static_cast<formula::Variable>(direction));
  const Interval whole = box[direction];
  const double length = whole.upper - whole.lower;
  // Far from the origin, the coordinate itself has fewer digits.
  const double least_width = rounding * std::max({length, -whole.lower, whole.upper});

  Formula result;
  double level = 0;
  double size = 0;
  std::size_t pieces = 0;
  std::vector<Interval> spans{whole};
  while (!spans.empty()) {
    const Interval span = spans.back();
    spans.pop_back();
    std::vector<double> coefficients = expansion(program, span);
    for (const double coefficient : coefficients) {
      if (!std::isfinite(coefficient)) return {};
      size = std::max(size, std::abs(coefficient));
    }
    const double width = span.upper - span.lower;
    while (!coefficients.empty() && std::abs(coefficients.back()) * width <= least_width * size)
      coefficients.pop_back();

    formula::Box part = box;
    part[direction] = span;
    const formula::Bounds bounds = program.bounds(part);
    const bool is_resolved =
        bounds.rough == 0 ? coefficients.size() <= terms - 3
                          : (bounds.range.upper - bounds.range.lower) * width <= least_width * size;
    if (is_resolved) {
      if (++pieces > most_pieces) return {};
      const Formula piece = integrated(std::move(coefficients), span, x, level);
      result =
          pieces == 1 ? piece : make_select(make(formula::Op::less, x, span.lower), result, piece);
    } else if (width < least_width / 16) {
      return {};
    } else {
      spans.push_back({span.lower + width / 2, span.upper});
      spans.push_back({span.lower, span.lower + width / 2});
    }
  }
  return result;
}

}  // namespace slabflow::flow
