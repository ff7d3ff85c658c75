#include "slabflow/support/quadrature.h"

#include <array>
#include <atomic>
#include <cmath>
#include <limits>
#include <memory>
#include <stdexcept>
#include <string>

namespace slabflow {
namespace {

// The extra digits make points and weights right to the last bit of a double.
using Real = long double;
constexpr Real pi = 3.141592653589793238462643383279502884L;
constexpr int most_points = 128;

struct Legendre {
  Real value = 0, slope = 0;
};

Legendre legendre(int degree, Real x) {
  Legendre before, now{1, 0};
  for (int k = 0; k < degree; ++k) {
    const Legendre next{((2 * k + 1) * x * now.value - k * before.value) / (k + 1),
                        (k + 1) * now.value + x * now.slope};
    before = now;
    now = next;
  }
  return now;
}

/// The root of P_n - P_m near x, by Newton's method; that of P_n if m is negative.
Real root(int n, int m, Real x) {
  for (int step = 0; step < 50; ++step) {
    const Legendre high = legendre(n, x), low = m < 0 ? Legendre{} : legendre(m, x);
    const Real change = (high.value - low.value) / (high.slope - low.slope);
    x -= change;
    if (std::abs(change) < 4 * std::numeric_limits<Real>::epsilon()) break;
  }
  return x;
}

/// Adds a point and weight that are given on [-1, 1].
void append(Rule1D& rule, Real x, Real weight) {
  rule.points.push_back(static_cast<double>((1 + x) / 2));
  rule.weights.push_back(static_cast<double>(weight / 2));
}

Rule1D make_gauss(int n) {
  Rule1D rule;
  for (int i = 0; i < n; ++i) {
    const Real x = root(n, -1, -std::cos(pi * (4 * i + 3) / (4 * n + 2)));
    const Real slope = legendre(n, x).slope;
    append(rule, x, 2 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

Rule1D make_lobatto(int n) {
  Rule1D rule;
  for (int i = 0; i < n; ++i) {
    Real x = i == 0 ? -1 : 1;
    if (i > 0 && i < n - 1) x = root(n, n - 2, -std::cos(pi * (4 * i + 1) / (4 * n - 2)));
    const Real value = legendre(n - 1, x).value;
    append(rule, x, 2 / (n * (n - 1) * value * value));
  }
  return rule;
}

Rule1D make_radau(int n) {
  Rule1D rule;
  for (int i = 0; i < n; ++i) {
    const Real x = i == n - 1 ? 1 : root(n, n - 1, -std::cos(pi * (4 * i + 3) / (4 * n)));
    const Real value = legendre(n - 1, x).value;
    append(rule, x, (1 + x) / (n * n * value * value));
  }
  return rule;
}

template <Rule1D (*make)(int)>
const Rule1D& cached(int n, int fewest_points) {
  static std::array<std::atomic<const Rule1D*>, most_points + 1> rules{};
  if (n < fewest_points || n > most_points) {
    throw std::out_of_range("no such quadrature rule has " + std::to_string(n) + " points");
  }
  const Rule1D* rule = rules[n].load(std::memory_order_acquire);
  if (rule != nullptr) return *rule;
  // Of two threads that race, the second drops its copy.
  auto fresh = std::make_unique<const Rule1D>(make(n));
  return rules[n].compare_exchange_strong(rule, fresh.get()) ? *fresh.release() : *rule;
}

}  // namespace

const Rule1D& gauss(int n) { return cached<make_gauss>(n, 1); }
const Rule1D& gauss_lobatto(int n) { return cached<make_lobatto>(n, 2); }
const Rule1D& gauss_radau(int n) { return cached<make_radau>(n, 1); }

std::vector<double> lagrange(const std::vector<double>& nodes, double x, int derivative) {
  if (derivative < 0 || derivative > 2) throw std::out_of_range("lagrange: derivative not in 0..2");
  std::vector<double> result(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    // The product rule, one factor at a time, never divides by x - node.
    std::array<double, 3> product{1, 0, 0};
    double denominator = 1;
    for (std::size_t j = 0; j < nodes.size(); ++j) {
      if (j == i) continue;
      const double factor = x - nodes[j];
      product = {product[0] * factor, product[1] * factor + product[0],
                 product[2] * factor + 2 * product[1]};
      denominator *= nodes[i] - nodes[j];
    }
    result[i] = product[derivative] / denominator;
  }
  return result;
}

}  // namespace slabflow
