#include "slabflow/estimate/jump.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/field.h"

namespace slabflow::estimate {
namespace {

/// Symmetric.
using Matrix = std::array<VectorValues, 3>;

VectorValues integrals(const Region& region, const Values& factor, const VectorValues& vector) {
  VectorValues result;
  for (int d = 0; d < region.rule.dim; ++d) result[d] = region.integrals(factor * vector[d]);
  return result;
}

VectorValues times(const Matrix& matrix, const VectorValues& vector) {
  return {dot(matrix[0], vector), dot(matrix[1], vector), dot(matrix[2], vector)};
}

Matrix with_unit_trace(Matrix matrix) {
  constexpr double not_zero = 1e-300;
  const Values scale = reciprocal(matrix[0][0] + matrix[1][1] + matrix[2][2] + not_zero);
  for (VectorValues& row : matrix)
    for (Values& entry : row) entry = scale * entry;
  return matrix;
}

Matrix squared(const Matrix& matrix) {
  return {times(matrix, matrix[0]), times(matrix, matrix[1]), times(matrix, matrix[2])};
}

/// The reference derivatives of the values' quadratic part. Unlike the linear part, it shows a thin
/// layer through the middle too.
VectorValues smoothed_slopes(const Region& region, Values values) {
  const int dim = region.rule.dim;
  const Rule quadratic(dim, gauss(3));
  std::vector<VectorizedDouble> coefficients(quadratic.size());
  values.expand(region.rule.size());
  map_part(region.rule, quadratic, {}, Mapping::project, Towards::part, values.data(),
           coefficients.data());
  VectorValues slopes;
  for (int a = 0; a < dim; ++a) {
    Factors factors{};
    for (int b = 0; b < dim; ++b)
      factors[b] = &value_table(gauss(3), *region.rule.axes[b], a == b ? 1 : 0);
    slopes[a] = Values::uninitialised(region.rule.size());
    contract(dim, factors, coefficients.data(), slopes[a].data());
  }
  return slopes;
}

}  // namespace

Jump::Jump(const Region& region, const Values& diffusion) {
  const VectorValues slopes = smoothed_slopes(region, diffusion);
  VectorValues gradient;
  for (int a = 0; a < region.rule.dim; ++a) {
    squared_slopes_[a] = region.integrals(slopes[a] * slopes[a]);
    for (int d = 0; d < region.rule.dim; ++d)
      gradient[d].add_product(region.geometry.partial(d).coefficients[1 + a], slopes[a]);
  }
  for (int d = 0; d < region.rule.dim; ++d) normal_[d] = integrals(region, gradient[d], gradient);
  // A power picks the leading direction, and keeps all where none leads, as around a small grain.
  normal_ = with_unit_trace(squared(squared(with_unit_trace(normal_))));
}

Values Jump::across(const VectorValues& a, const VectorValues& b) const {
  return dot(a, times(normal_, b));
}

double Jump::obliqueness(int lane) const {
  double sum = 0;
  double largest = 0;
  for (const Values& square : squared_slopes_) {
    sum += square[0][lane];
    largest = std::max(largest, square[0][lane]);
  }
  return sum > 0 ? 1e-12 + (sum - largest) / sum : 1;
}

VectorizedDouble missed_error(const Region& region, const Jump& jump, const Material& diffusion,
                              const VectorValues& grad_u, const VectorValues& grad_z) {
  const VectorizedDouble volume = region.integrals(1);
  const VectorizedDouble harmonic = volume / region.integrals(diffusion.inverse);
  const VectorValues excess = integrals(region, diffusion.sampled - harmonic, grad_z);
  const VectorizedDouble at_same_gradient =
      jump.across(excess, integrals(region, 1, grad_u))[0] / volume;
  const VectorizedDouble at_same_flux =
      jump.across(excess, integrals(region, diffusion.sampled, grad_u))[0] / (harmonic * volume);
  VectorizedDouble error =
      region.integrals((diffusion.projected - diffusion.sampled) * jump.across(grad_u, grad_z));
  for (int lane = 0; lane < region.batch.used; ++lane) {
    // The flux can go around an oblique jump, and must not be charged for going through it.
    const double most = std::abs(at_same_gradient[lane]) / jump.obliqueness(lane);
    error[lane] += std::clamp(at_same_flux[lane], -most, most);
  }
  return error;
}

std::array<bool, VectorizedDouble::count> is_nearly_smooth(const Region& region,
                                                           const Samples& samples, int components) {
  constexpr double most_missed = 0.03;
  const VectorizedDouble volume = region.integrals(1);
  VectorizedDouble variance = 0;
  for (int c = 0; c < components; ++c) {
    const Values deviation = samples(c, 0) - region.integrals(samples(c, 0)) / volume;
    variance += region.integrals(deviation * deviation) / volume;
  }
  std::array<bool, VectorizedDouble::count> result{};
  for (int lane = 0; lane < region.batch.used; ++lane)
    result[lane] = samples.unresolved[lane] < most_missed * variance[lane];
  return result;
}

}  // namespace slabflow::estimate
