#include "slabflow/estimate/cut_cells.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/bisection.h"
#include "slabflow/form/time_samples.h"
#include "slabflow/goal/conduction.h"
#include "slabflow/transport/transport.h"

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

/// The integral of eps grad(u - u_h) . grad(z - z_h) across the jump; doc/method.md derives it.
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

/// For each lane, whether polynomials hold nearly all of a projected datum's variation. They miss
/// a seventh of a jump's variance at least.
std::array<bool, VectorizedDouble::count> is_nearly_smooth(const Region& region,
                                                           const Samples& samples,
                                                           int components = 1) {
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

/// The least and the largest value in each cell, by interval bounds; finite and not negative.
std::array<Values, 2> range_of(const Datum& datum, const Region& region, const Times& times) {
  constexpr double not_infinite = 1e50;
  VectorizedDouble lower = 0;
  VectorizedDouble upper = 0;
  for (int lane = 0; lane < region.batch.used; ++lane) {
    const formula::Program& program = datum.within(region.mesh, region.batch.cells[lane]).program();
    const formula::Interval range = program.bounds(enclosure({region, lane, times}, -1)).range;
    lower[lane] = std::max(0., range.lower);
    upper[lane] = std::min(not_infinite, range.upper);
  }
  return {lower, upper};
}

/// A tensor D at one time: as the solves saw it, projected, and with its data at their bounds.
struct Medium {
  const transport::DiffusionTensor& sampled;
  const transport::DiffusionTensor& projected;
  const transport::DiffusionTensor& lowest;
  const transport::DiffusionTensor& highest;
  const VectorValues& velocity;
};

/// Across the jump, D acts as the scalar n.D n on the gradient D grad u / n.D n. Its inverse is no
/// formula, so what the samples miss of it is that of a medium with two values.
VectorizedDouble missed_error(const Region& region, const Medium& medium,
                              const VectorValues& grad_u, const VectorValues& grad_z) {
  constexpr double least_share = 1e-6;
  constexpr double not_zero = 1e-150;
  const Jump jump(region, medium.projected.least() + medium.projected.largest());
  const VectorizedDouble volume = region.integrals(1);
  VectorizedDouble width;
  for (int lane = 0; lane < VectorizedDouble::count; ++lane)
    width[lane] = std::pow(region.geometry.unturned_measure()[0][lane], 1. / region.rule.dim);
  // What the fluid carries across needs no conduction.
  const Values bypass =
      0.25 * width * square_root(absolute(jump.across(medium.velocity, medium.velocity))) +
      least_share * region.integrals(medium.sampled.largest()) / volume + not_zero;
  const auto across = [&](const transport::DiffusionTensor& tensor) {
    Values sum = bypass;
    for (int d = 0; d < region.rule.dim; ++d) {
      VectorValues unit;
      unit[d] = 1;
      sum.add_product(1, jump.across(unit, tensor * unit));
    }
    return sum;
  };
  const Values sampled = across(medium.sampled);
  const Values projected = across(medium.projected);
  const VectorizedDouble deficit = region.integrals(sampled - projected);
  const VectorizedDouble low = region.integrals(across(medium.lowest));
  const VectorizedDouble high = region.integrals(across(medium.highest));
  VectorizedDouble hidden = 0;
  for (int lane = 0; lane < region.batch.used; ++lane) {
    double least = HUGE_VAL;
    double largest = 0;
    for (int q = 0; q < region.rule.size(); ++q) {
      least = std::min(least, sampled[q][lane]);
      largest = std::max(largest, sampled[q][lane]);
    }
    hidden[lane] = deficit[lane] > 0 ? deficit[lane] / low[lane] / largest
                                     : deficit[lane] / high[lane] / least;
  }
  const Values inverse = reciprocal(sampled);
  return missed_error(region, jump, {sampled, projected, inverse + hidden},
                      inverse * (medium.sampled * grad_u), inverse * (medium.sampled * grad_z));
}

/// Of the data that D is made of, for each lane.
struct Roughness {
  std::array<bool, VectorizedDouble::count> is_cut{}, jumps{};
  /// The mean square of what their projections leave out, relative to their own.
  VectorizedDouble remainder = 0;
};

Roughness roughness_of(const std::vector<const Datum*>& data, const Region& region,
                       const Times& times, const Search& search) {
  Roughness result;
  for (const Datum* datum : data) {
    const auto is_cut = datum->is_rough_in_space(region, times);
    if (std::find(is_cut.begin(), is_cut.end(), true) == is_cut.end()) continue;
    const Samples projected = datum->sample(region, times, search);
    const auto is_smooth = is_nearly_smooth(region, projected, datum->components());
    VectorizedDouble square = 0;
    for (int c = 0; c < datum->components(); ++c)
      square += region.integrals(projected(c, 0) * projected(c, 0)) / region.integrals(1);
    for (int lane = 0; lane < region.batch.used; ++lane) {
      if (!is_cut[lane] || square[lane] == 0) continue;
      result.is_cut[lane] = true;
      result.jumps[lane] = result.jumps[lane] || !is_smooth[lane] || datum->pulses_in(times);
      result.remainder[lane] += projected.unresolved[lane] / square[lane];
    }
  }
  return result;
}

void add_with_dispersion(const transport::Transport& transport, const Gradients& gradients,
                         slab::Indicators& indicators) {
  const slab::DualStep& step = gradients.step;
  std::vector data{&transport.diffusion, &transport.velocity.prescribed()};
  for (int i = 0; i < transport.dim; ++i) data.push_back(&transport.dispersivities[i]);
  data.erase(std::remove_if(data.begin(), data.end(),
                            [](const Datum* datum) { return !datum->varies_in_space(); }),
             data.end());
  if (data.empty()) return;
  const slab::Step& cell = step.of.step;
  const Field& dual = step.dual.front();
  const slab::Accuracy of_dual = transport.accuracy({dual.degree(), dual.n_time_nodes - 1});
  const Search search = transport.fine_accuracy(0).coefficients;
  const Times times = cell.times(gauss(of_dual.time_points));
  const flow::StepVelocity velocity = transport.carrier(cell);
  for_cells(*cell.mesh(), gauss(of_dual.points), [&](const Region& region) {
    const auto [is_cut, jumps, remainder] = roughness_of(data, region, times, search);
    if (std::find(is_cut.begin(), is_cut.end(), true) == is_cut.end()) return;
    const auto velocities = velocity.at(region, times, {});
    const auto sampled = transport.diffusion_tensors(region, times, velocities);
    const auto projected =
        transport.diffusion_tensors(region, times, velocity.at(region, times, search), search);
    const auto eps = range_of(transport.diffusion, region, times);
    std::array<std::array<Values, 2>, 3> lengths;
    for (int i = 0; i < 3; ++i) lengths[i] = range_of(transport.dispersivities[i], region, times);
    for (int m = 0; m < times.size(); ++m) {
      const VectorValues grad_u = gradients.of_solution(region, times.reference(m));
      const VectorValues grad_z = gradients.of_dual(region, times.reference(m));
      const VectorValues& v = entry_at(velocities, m);
      const transport::DiffusionTensor& tensor = entry_at(sampled, m);
      const auto bound = [&](int end) -> transport::DiffusionTensor {
        return {transport.dim, eps[end], {lengths[0][end], lengths[1][end], lengths[2][end]}, v};
      };
      const VectorizedDouble error = missed_error(
          region, {tensor, entry_at(projected, m), bound(0), bound(1), v}, grad_u, grad_z);
      const VectorizedDouble rest =
          remainder * region.integrals(tensor.largest() *
                                       square_root(dot(grad_u, grad_u) * dot(grad_z, grad_z)));
      for (int lane = 0; lane < region.batch.used; ++lane) {
        const int index = region.batch.cells[lane];
        if (jumps[lane])
          indicators.cells[index] += times.weight(m) * error[lane];
        else if (is_cut[lane])
          indicators.doubts.cells[index] += times.weight(m) * rest[lane];
      }
    }
  });
}

void add_with_conductivity(const goal::Conduction::Conductivity& conductivity,
                           const Gradients& gradients, slab::Indicators& indicators) {
  const Datum& diffusion = conductivity.value;
  if (!diffusion.varies_in_space()) return;
  const slab::Equation& equation = gradients.step.of.equation;
  const slab::Step& cell = gradients.step.of.step;
  const Field& dual = gradients.step.dual.front();
  const slab::Accuracy of_dual = equation.accuracy({dual.degree(), dual.n_time_nodes - 1});
  const Search search = equation.fine_accuracy(0).coefficients;
  const Times times = cell.times(gauss(of_dual.time_points));
  // Their projection does not tell what it leaves out.
  const bool has_pulses = diffusion.pulses_in(times);
  for_cells(*cell.mesh(), gauss(of_dual.points), [&](const Region& region) {
    const auto is_cut = diffusion.is_rough_in_space(region, times);
    if (std::find(is_cut.begin(), is_cut.end(), true) == is_cut.end()) return;
    const Samples sampled = diffusion.sample(region, times);
    const Samples projected = diffusion.sample(region, times, search);
    const Samples inverse = conductivity.inverse.sample(region, times, search);
    const auto is_smooth = is_nearly_smooth(region, projected);
    const auto has_smooth_inverse = is_nearly_smooth(region, inverse);
    for (int m = 0; m < times.size(); ++m) {
      const VectorValues grad_u = gradients.of_solution(region, times.reference(m));
      VectorValues grad_z = gradients.of_dual(region, times.reference(m));
      for (int d = 0; d < equation.dim; ++d)
        if (!conductivity.holds_along(d)) grad_z[d] = {};
      const VectorizedDouble error =
          missed_error(region, Jump(region, projected(0, m)),
                       {sampled(0, m), projected(0, m), inverse(0, m)}, grad_u, grad_z);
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

}  // namespace

void add_cut_cell_term(const Gradients& gradients, slab::Indicators& indicators) {
  const slab::Equation& equation = gradients.step.of.equation;
  const auto* transport = dynamic_cast<const transport::Transport*>(&equation);
  if (transport != nullptr && transport->has_dispersion)
    return add_with_dispersion(*transport, gradients, indicators);
  const goal::Conduction conduction = goal::conduction_of(equation).value();
  for (const goal::Conduction::Conductivity& conductivity : conduction.conductivities)
    add_with_conductivity(conductivity, gradients, indicators);
}

}  // namespace slabflow::estimate
