#include "slabflow/estimate/cut_dispersion.h"

#include <algorithm>
#include <cmath>

#include "slabflow/estimate/jump.h"
#include "slabflow/field/bisection.h"
#include "slabflow/form/time_samples.h"

namespace slabflow::estimate {
namespace {

/// The least and the largest value in each cell, by interval bounds; finite and not negative.
std::array<Values, 2> range_of(const Datum& datum, const Region& region, const Times& times) {
  constexpr double not_infinite = 1e50;
  VectorizedDouble lower = 0;
  VectorizedDouble upper = 0;
  for (int lane = 0; lane < region.batch.used; ++lane) {
    const formula::Interval range = range_in(datum, region, lane, times);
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
VectorizedDouble missed_in_medium(const Region& region, const Medium& medium,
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

}  // namespace

void add_cut_dispersion(const transport::Transport& transport, const Gradients& gradients,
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
      const VectorizedDouble error = missed_in_medium(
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

}  // namespace slabflow::estimate
