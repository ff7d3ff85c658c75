#include <algorithm>
#include <cmath>
#include <numeric>

#include "slabflow/algebra/sparse.h"
#include "slabflow/flow/potential.h"
#include "slabflow/support/assertion.h"

namespace slabflow::flow {
namespace {

using algebra::Vector;
using formula::Formula;
using formula::Variable;

double dot(const Vector& a, const Vector& b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.);
}

double norm(const Vector& a) { return std::sqrt(dot(a, a)); }

Vector weighted(const std::vector<Formula>& formulas, const Cloud& cloud) {
  Vector values = cloud.sample(formulas);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] *= cloud.weights[i % cloud.size()];
  return values;
}

std::vector<Formula> gradient(const Formula& formula, int dim) {
  std::vector<Formula> result(dim);
  for (int d = 0; d < dim; ++d) result[d] = formula.derivative(static_cast<Variable>(d));
  return result;
}

/// Whether the curl is small against the derivatives.
bool looks_like_gradient(const std::vector<Formula>& force, const Cloud& cloud) {
  std::vector<Formula> derivatives;
  for (const Formula& component : force)
    for (const Formula& derivative : gradient(component, cloud.dim))
      derivatives.push_back(derivative);
  std::vector<Formula> curl;
  for (int c = 0; c < cloud.dim; ++c)
    for (int d = 0; d < c; ++d)
      curl.push_back(derivatives[c * cloud.dim + d] - derivatives[d * cloud.dim + c]);
  return norm(weighted(curl, cloud)) < 0.5 * norm(weighted(derivatives, cloud));
}

/// The distance from the middle of the box, along an axis.
Formula from_middle(const Point& axis, const Cloud& cloud) {
  Formula distance;
  for (int d = 0; d < cloud.dim; ++d) {
    const double middle = (cloud.box[d].lower + cloud.box[d].upper) / 2;
    distance = distance + axis[d] * (Formula::variable(static_cast<Variable>(d)) - middle);
  }
  return distance;
}

/// The products of Chebyshev's polynomials on the box that have this total degree.
std::vector<Formula> polynomials(int degree, const Cloud& cloud) {
  std::array<std::vector<Formula>, 3> factors{{{1.}, {1.}, {1.}}};
  for (int d = 0; d < cloud.dim; ++d) {
    const Formula x =
        from_middle(cloud.axes[d], cloud) * (2 / (cloud.box[d].upper - cloud.box[d].lower));
    factors[d].push_back(x);
    for (int n = 2; n <= degree; ++n)
      factors[d].push_back(2. * x * factors[d][n - 1] - factors[d][n - 2]);
  }
  std::vector<Formula> products;
  for (int k = 0; k <= (cloud.dim == 3 ? degree : 0); ++k)
    for (int j = 0; j + k <= degree; ++j)
      products.push_back(factors[0][degree - j - k] * factors[1][j] * factors[2][k]);
  return products;
}

/// Least squares by Gram-Schmidt, so that each further function costs one column.
class GradientFit {
 public:
  GradientFit(const std::vector<Formula>& force, const Cloud& cloud)
      : cloud_(cloud), rest_(weighted(force, cloud)) {}

  std::size_t size() const { return functions_.size(); }
  double remainder() const { return norm(rest_); }

  /// Leaves out a function that the domain hardly tells from the others.
  void add(const Formula& function) {
    Vector column = weighted(gradient(function, cloud_.dim), cloud_);
    const double whole = norm(column);
    Vector factors(size());
    for (int pass = 0; pass < 2; ++pass)
      for (std::size_t j = 0; j < size(); ++j) {
        const double factor = dot(basis_[j], column);
        factors[j] += factor;
        algebra::add_to(column, -factor, basis_[j]);
      }
    factors.push_back(norm(column));
    if (!(factors.back() > 1e-8 * whole)) return;
    for (double& entry : column) entry /= factors.back();
    shares_.push_back(dot(column, rest_));
    algebra::add_to(rest_, -shares_.back(), column);
    functions_.push_back(function);
    basis_.push_back(std::move(column));
    triangle_.push_back(std::move(factors));
  }

  /// The best sum of the first `count` functions.
  Formula potential(std::size_t count) const {
    SLABFLOW_ASSERT(count <= size());
    Vector coefficients = shares_;
    Formula sum;
    for (std::size_t j = count; j-- > 0;) {
      coefficients[j] /= triangle_[j][j];
      for (std::size_t i = 0; i < j; ++i) coefficients[i] -= triangle_[j][i] * coefficients[j];
      sum = sum + coefficients[j] * functions_[j];
    }
    return sum;
  }

 private:
  const Cloud& cloud_;
  Vector rest_, shares_;
  std::vector<Formula> functions_;
  std::vector<Vector> basis_, triangle_;
};

}  // namespace

Formula linear_potential(const std::vector<Formula>& force, const Cloud& cloud) {
  GradientFit fit(force, cloud);
  for (const Formula& polynomial : polynomials(1, cloud)) fit.add(polynomial);
  return fit.potential(fit.size());
}

Formula polynomial_potential(const std::vector<Formula>& force, const Cloud& cloud) {
  if (!looks_like_gradient(force, cloud)) return linear_potential(force, cloud);
  const int highest = cloud.dim == 2 ? 20 : 10;
  GradientFit fit(force, cloud);
  const double rounding = 1e-14 * fit.remainder();
  Vector remainders;
  std::vector<std::size_t> sizes;
  for (int degree = 1; degree <= highest && (degree == 1 || fit.remainder() > rounding); ++degree) {
    for (const Formula& polynomial : polynomials(degree, cloud)) fit.add(polynomial);
    remainders.push_back(fit.remainder());
    sizes.push_back(fit.size());
  }
  // A gradient that is no larger than the rest of the force does little harm.
  std::size_t chosen = 0;
  if (remainders.back() < 0.1 * remainders.front())
    while (remainders[chosen] > 1.5 * remainders.back()) ++chosen;
  return fit.potential(sizes[chosen]);
}

}  // namespace slabflow::flow
