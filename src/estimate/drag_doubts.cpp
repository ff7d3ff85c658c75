#include "slabflow/estimate/drag_doubts.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/evaluator.h"
#include "slabflow/mesh/widths.h"
#include "slabflow/support/ranks.h"

namespace slabflow::estimate {
namespace {

constexpr double margin = 1.5;
/// From this many layers in a cell on, one more degree sees too little of the slip.
constexpr double layers_in_wide_cell = 4;
constexpr double precision_of_mean = 1e-6;
constexpr double excess_of_neighbourhood = 1.3;

/// For each cell, the largest of the values at the cells that touch it, itself among them. It is
/// up to `excess_of_neighbourhood` times too large. Collective.
std::vector<double> largest_around(const SystemDoFs& corners, std::vector<double> values) {
  constexpr double power = 8;
  const double scale =
      ranks::max(values.empty() ? 0 : *std::max_element(values.begin(), values.end()));
  if (scale == 0) return values;
  BlockField powers{Field(corners.mesh(), element_nodes(1), 1)};
  const int count = powers.front().nodes_per_cell();
  for (int cell = 0; cell < corners.mesh()->size(); ++cell)
    for (int corner = 0; corner < count; ++corner)
      powers.front().at(cell, corner) = std::pow(values[cell] / scale, power);
  powers = corners.expand(corners.sum(powers), 1);
  for (int cell = 0; cell < corners.mesh()->size(); ++cell)
    for (int corner = 0; corner < count; ++corner)
      values[cell] =
          std::max(values[cell], scale * std::pow(powers.front().at(cell, corner), 1 / power));
  return values;
}

/// For each cell, the largest |v| and |grad v| over the step. Collective.
struct Sizes {
  Sizes(const BlockField& v, const SystemDoFs& corners)
      : speed(corners.mesh()->size()), shear(speed), mean_speed(speed) {
    const int dim = corners.mesh()->dim;
    for_cells(*corners.mesh(), gauss(v.front().degree() + 1), [&](const Region& region) {
      const auto raise = [&](const Values& square, std::vector<double>& sizes) {
        for (int lane = 0; lane < region.batch.used; ++lane)
          for (int q = 0; q < region.rule.size(); ++q) {
            double& size = sizes[region.batch.cells[lane]];
            size = std::max(size, std::sqrt(square[q][lane]));
          }
      };
      for (int node = 0; node < v.front().n_time_nodes; ++node) {
        Values of_speed;
        Values of_shear;
        for (int c = 0; c < dim; ++c) {
          Evaluator component(v[c], region);
          of_speed.add_product(component.value(node), component.value(node));
          for (int d = 0; d < dim; ++d) {
            const Values slope = component.apply(region.geometry.partial(d), node);
            of_shear.add_product(slope, slope);
          }
        }
        raise(of_speed, speed);
        raise(of_shear, shear);
        region.add_integrals(reciprocal(region.integrals(1)) * square_root(of_speed),
                             time_nodes(v.front()).weights[node], mean_speed);
      }
    });
    speed_around = largest_around(corners, speed);
    shear_around = largest_around(corners, shear);
  }

  /// The shear that ends at the cell's faces.
  double shear_from_outside(int cell) const {
    return std::max(0., shear_around[cell] - excess_of_neighbourhood * shear[cell]);
  }

  std::vector<double> speed, shear, mean_speed, speed_around, shear_around;
};

}  // namespace

void add_drag_doubts(const flow::Stokes& stokes, const slab::DualStep& step, slab::Doubts& doubts) {
  if (!stokes.drag.datum().varies_in_space() && !stokes.drag.datum().depends_on_region()) return;
  const slab::Step& of = step.of.step;
  const SystemDoFs corners(of.mesh(), {1});
  const Sizes v(of.solution(), corners);
  const Sizes z(step.dual, corners);
  const double nu = stokes.viscosity;

  // All are per volume. Fluid under the shear s slips by s l over an open length l. The goal feels
  // that through the dual's shear, or reads it in the cell itself, where the drag balances its
  // pull.
  const auto by_slip = [&](int cell, const flow::Drag::Cell& drag, double dual_shear,
                           double width) {
    return std::max(margin * nu * dual_shear / width, drag.mean * z.mean_speed[cell] / 2);
  };
  // The more open part of a cut cell would also carry what its neighbours do, and a staircase of
  // means leaks.
  const auto of_cut = [&](int cell, const flow::Drag::Cell& drag, double width) {
    const double slip = v.shear_around[cell] * width;
    return drag.open_share * (slip * by_slip(cell, drag, z.shear_around[cell], width) +
                              drag.least * v.speed_around[cell] * z.speed_around[cell]) +
           (drag.is_layered ? precision_of_mean : 1) * drag.mean * v.mean_speed[cell] *
               z.mean_speed[cell];
  };
  const auto of_layer = [&](int cell, const flow::Drag::Cell& drag, double width) {
    if (!(drag.mean * width * width > nu * layers_in_wide_cell * layers_in_wide_cell)) return 0.;
    const double slip = v.shear_from_outside(cell) * std::sqrt(nu / drag.mean);
    return slip * by_slip(cell, drag, z.shear_from_outside(cell), width);
  };

  std::vector<double> in_time(of.mesh()->size());
  for_cells(*of.mesh(), gauss(2), [&](const Region& region) {
    const VectorizedDouble volume = region.integrals(1);
    const std::vector<flow::Drag::Cells> drags = stokes.drag.cells(region, of.times(gauss(1)));
    const VectorizedDouble width = least_widths(region);
    for (int lane = 0; lane < region.batch.used; ++lane) {
      const int cell = region.batch.cells[lane];
      double cut = 0;
      double layer = 0;
      for (const flow::Drag::Cells& drag : drags)
        if (drag[lane].is_tightly_cut)
          cut = std::max(cut, of_cut(cell, drag[lane], width[lane]));
        else
          layer = std::max(layer, of_layer(cell, drag[lane], width[lane]));
      doubts.cells[cell] += of.length() * volume[lane] * (cut + layer);
      // A part that moves blocks all the cells that it passes during the step.
      if (stokes.drag.datum().varies_in_time())
        in_time[cell] = of.length() * volume[lane] * cut / 2;
    }
  });
  doubts.time += total(in_time);
}

}  // namespace slabflow::estimate
