#include "slabflow/estimate/cut_cells.h"

#include <algorithm>
#include <cmath>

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

/// The direction in which the diffusion jumps.
class Jump {
 public:
  Jump(const Region& region, const Values& diffusion) {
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

  /// (a . n) (b . n)
  Values across(const VectorValues& a, const VectorValues& b) const {
    return dot(a, times(normal_, b));
  }

  /// The squared sine of the angle to the nearest face, in the reference cell; never quite zero.
  double obliqueness(int lane) const {
    double sum = 0;
    double largest = 0;
    for (const Values& square : squared_slopes_) {
      sum += square[0][lane];
      largest = std::max(largest, square[0][lane]);
    }
    return sum > 0 ? 1e-12 + (sum - largest) / sum : 1;
  }

 private:
  /// n n^T
  Matrix normal_;
  VectorValues squared_slopes_;
};

/// The diffusion at one time: as the solves saw it, and the projections of it and of its inverse.
struct Material {
  const Values& sampled;
  const Values& projected;
  const Values& inverse;
};

VectorValues gradient_of(Evaluator& function, const Region& region, double time) {
  VectorValues gradient;
  for (int d = 0; d < region.rule.dim; ++d)
    gradient[d] = function.apply_at(region.geometry.partial(d), time);
  return gradient;
}

/// The integral of eps grad(u - u_h) . grad(z - z_h) across the jump; doc/method.md derives it.
VectorizedDouble missed_error(const Region& region, const Material& diffusion,
                              const VectorValues& grad_u, const VectorValues& grad_z) {
  const Jump jump(region, diffusion.projected);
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

/// For each lane, whether polynomials hold nearly all of a projected datum's variation. They miss
/// a seventh of a jump's variance at least.
std::array<bool, VectorizedDouble::count> is_nearly_smooth(const Region& region,
                                                           const Samples& samples) {
  constexpr double most_missed = 0.03;
  const VectorizedDouble volume = region.integrals(1);
  const Values deviation = samples(0, 0) - region.integrals(samples(0, 0)) / volume;
  const VectorizedDouble variance = region.integrals(deviation * deviation) / volume;
  std::array<bool, VectorizedDouble::count> result{};
  for (int lane = 0; lane < region.batch.used; ++lane)
    result[lane] = samples.unresolved[lane] < most_missed * variance[lane];
  return result;
}

}  // namespace

void add_cut_cell_term(const transport::Transport& transport, const slab::DualStep& step,
                       slab::Indicators& indicators) {
  const Datum& diffusion = transport.diffusion;
  if (!diffusion.varies_in_space()) return;
  const slab::Step& cell = step.of.step;
  const Field& dual = step.dual.front();
  const slab::Accuracy of_dual = transport.accuracy({dual.degree(), dual.n_time_nodes - 1});
  const Search search = transport.fine_accuracy(0).coefficients;
  const Times times = cell.times(gauss(of_dual.time_points));
  // Their projection does not tell what it leaves out.
  const bool has_pulses = diffusion.pulses_in(times);
  for_cells(*cell.mesh(), gauss(of_dual.points), [&](const Region& region) {
    const auto is_cut = diffusion.is_rough_in_space(region, times);
    if (std::find(is_cut.begin(), is_cut.end(), true) == is_cut.end()) return;
    const Samples sampled = diffusion.sample(region, times);
    const Samples projected = diffusion.sample(region, times, search);
    const Samples inverse = transport.inverse_diffusion.sample(region, times, search);
    Evaluator u(cell.solution().front(), region);
    Evaluator z(dual, region);
    const auto is_smooth = is_nearly_smooth(region, projected);
    const auto has_smooth_inverse = is_nearly_smooth(region, inverse);
    for (int m = 0; m < times.size(); ++m) {
      const VectorValues grad_u = gradient_of(u, region, times.reference(m));
      const VectorValues grad_z = gradient_of(z, region, times.reference(m));
      const VectorizedDouble error =
          missed_error(region, {sampled(0, m), projected(0, m), inverse(0, m)}, grad_u, grad_z);
      // Where the diffusion only kinks, the dual follows all of it but the remainder r. What is
      // left of the error is at most the integral of r^2 / eps |grad u| |grad z|.
      const VectorizedDouble rest =
          projected.unresolved *
          region.integrals(inverse(0, m) * square_root(dot(grad_u, grad_u) * dot(grad_z, grad_z)));
      for (int lane = 0; lane < region.batch.used; ++lane) {
        if (!is_cut[lane]) continue;
        const int index = region.batch.cells[lane];
        if (!has_pulses && is_smooth[lane] && has_smooth_inverse[lane])
          indicators.doubts.cells[index] += times.weight(m) * std::abs(rest[lane]);
        else
          indicators.cells[index] += times.weight(m) * error[lane];
      }
    }
  });
}

}  // namespace slabflow::estimate
