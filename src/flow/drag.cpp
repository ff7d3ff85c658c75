#include "slabflow/flow/drag.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/bisection.h"
#include "slabflow/field/layering.h"
#include "slabflow/support/assertion.h"

namespace slabflow::flow {
namespace {

/// Samples follow a drag that changes by less than this factor in a cell.
constexpr double least_contrast = 2;
/// Of drag h^2 / viscosity. Below it, the flow's response to the drag in one cell is linear.
constexpr double tight = 10;
constexpr Search search_for_mean{Search::everything, 64};

using Lanes = std::array<bool, VectorizedDouble::count>;

bool any(const Lanes& lanes) { return std::find(lanes.begin(), lanes.end(), true) != lanes.end(); }

}  // namespace

Drag::Drag(problem::Data permeability, double viscosity, int dim) : viscosity_(viscosity) {
  for (formula::Formula& component : permeability.components) {
    component = viscosity / component;
    components_.emplace_back(problem::Data{{component}, permeability.key, permeability.origin},
                             dim);
  }
  datum_ = {std::move(permeability), dim};
}

std::vector<Drag::Cells> Drag::cells(const Region& region, const Times& step) const {
  SLABFLOW_ASSERT(!region.batch.is_face());
  const Region fixed(region.mesh, region.batch, gauss(3));
  const Times middle{step.start, step.end, &gauss(1)};
  const VectorizedDouble volume = fixed.integrals(1);
  std::vector<Cells> result(components());
  for (int c = 0; c < components(); ++c) {
    const Datum& drag = components_[c];
    const Lanes is_rough = drag.is_rough_in_space(fixed, middle);
    const VectorizedDouble sum = fixed.integrals(drag.sample(fixed, middle, search_for_mean)(0, 0));
    // What bisection may have missed counts as there, or it would dwarf the estimate.
    const VectorizedDouble unseen =
        any(is_rough) ? drag.doubts(fixed, middle, search_for_mean).in_space : 0.;
    for (int lane = 0; lane < region.batch.used; ++lane) {
      Cell& cell = result[c][lane];
      cell.least = cell.mean = std::max(0., sum[lane] / volume[lane]) + unseen[lane];
      if (!is_rough[lane]) continue;
      const formula::Interval range = range_in(drag, fixed, lane, middle);
      const double area = std::pow(fixed.geometry.unturned_measure()[0][lane], 2. / fixed.rule.dim);
      cell.least = std::clamp(range.lower, 0., cell.mean);
      cell.is_cut = range.upper > least_contrast * cell.least;
      if (cell.is_cut)
        cell.open_share = 1 - std::min(1., (cell.mean - cell.least) / (range.upper - cell.least));
      cell.is_layered = layering_of(drag, fixed, lane).has_value();
      cell.is_tightly_cut = cell.is_cut && cell.mean * area > tight * viscosity_;
    }
  }
  return result;
}

Samples Drag::sample(const Region& region, const Times& times, const Search& search) const {
  Samples samples = datum_.sample(region, times, search);
  if (!datum_.varies_in_space() || !any(datum_.is_rough_in_space(region, times))) return samples;
  const bool is_projected = (search.variables & ~Search::time) != 0;
  const std::vector<Cells> of_components = cells(region, times);
  for (int c = 0; c < components(); ++c)
    for (int lane = 0; lane < region.batch.used; ++lane) {
      const Cell& cell = of_components[c][lane];
      if (!(is_projected ? cell.is_tightly_cut : cell.is_cut)) continue;
      for (int m = 0; m < samples.times(); ++m) {
        Values& values = samples(c, m);
        values.expand(region.rule.size());
        for (int q = 0; q < region.rule.size(); ++q) values.data()[q][lane] = cell.mean;
      }
    }
  return samples;
}

}  // namespace slabflow::flow
