#include "slabflow/flow/laminate.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/bisection.h"
#include "slabflow/field/layering.h"
#include "slabflow/mesh/forest.h"
#include "slabflow/problem/mesh/points.h"

namespace slabflow::flow {
namespace {

/// Samples follow a mobility that changes by less than this factor in a cell.
constexpr double least_contrast = 2;
constexpr Search thorough{Search::everything, 256};

Times any_time() { return {0, 1, &gauss(1)}; }

bool is_affine(const Region& region, int lane) {
  const Values& measure = region.geometry.unturned_measure();
  for (int q = 1; q < region.rule.size(); ++q)
    if (std::abs(measure[q][lane] - measure[0][lane]) > 1e-10 * measure[0][lane]) return false;
  return true;
}

/// A goal may read the flux there as the face's own mobility times the cell's gradient.
bool lies_on_open_face(const Darcy& darcy, const Mesh& mesh, const CellKey& cell, int direction) {
  const problem::CoarseCell& coarse =
      mesh.forest->coarse().cells[mesh.forest->coarse_cell(cell.tree)];
  const std::uint64_t last = (std::uint64_t{1} << cell.level) - 1;
  for (int side = 0; side < 2; ++side) {
    const int patch = coarse.patches[2 * direction + side];
    if (patch >= 0 && cell.place()[direction].offset == side * last &&
        (darcy.boundaries[patch].is_fixed() || !darcy.robin_coefficients[patch].is_zero()))
      return true;
  }
  return false;
}

}  // namespace

bool may_be_laminated(const Datum& mobility, const problem::CoarseMesh& mesh) {
  const formula::VariableSet variables = mobility.program().variables() & Search::everything;
  if (variables != 1 && variables != 2 && variables != 4) return false;
  const problem::mesh::Box hull(mesh.vertices);
  formula::Box box{};
  for (int d = 0; d < 3; ++d) box[d] = {hull.low[d], hull.high[d]};
  return mobility.depends_on_region() || mobility.program().bounds(box).rough != 0;
}

LayerAxes layer_axes(const Darcy& darcy, const Datum& mobility, const Region& region) {
  LayerAxes axes;
  axes.fill(-1);
  if (!darcy.resolves_products || region.batch.is_face() || !mobility.varies_in_space())
    return axes;
  const auto is_rough = mobility.is_rough_in_space(region, any_time());
  if (std::find(is_rough.begin(), is_rough.end(), true) == is_rough.end()) return axes;
  const Region fixed(region.mesh, region.batch, gauss(2));
  for (int lane = 0; lane < region.batch.used; ++lane) {
    const int cell = region.batch.cells[lane];
    const std::optional<Layering> layering = layering_of(mobility, fixed, lane);
    if (!is_rough[lane] || !layering || !is_affine(fixed, lane) ||
        lies_on_open_face(darcy, region.mesh, region.mesh.cells[cell], layering->direction))
      continue;
    const formula::Interval range = range_in(mobility, fixed, lane, any_time());
    if (range.upper > least_contrast * range.lower) axes[lane] = layering->axis;
  }
  return axes;
}

Values laminated(const Darcy& darcy, int axis, const Region& region, Values sampled) {
  const std::size_t index = darcy.mobilities.size() > 1 ? axis : 0;
  const LayerAxes axes = layer_axes(darcy, darcy.mobilities[index], region);
  const auto lanes_with = [&](int value) { return std::count(axes.begin(), axes.end(), value); };
  if (lanes_with(-1) == VectorizedDouble::count) return sampled;

  Values along;
  Values across;
  if (lanes_with(-1) + lanes_with(axis) < VectorizedDouble::count)
    along = darcy.mobilities[index].sample(region, any_time(), thorough)(0, 0);
  if (lanes_with(axis) > 0) {
    const Region fixed(region.mesh, region.batch, gauss(3));
    across = fixed.integrals(1) /
             fixed.integrals(darcy.resistances[index].sample(fixed, any_time(), thorough)(0, 0));
  }
  sampled.expand(region.rule.size());
  for (int lane = 0; lane < region.batch.used; ++lane)
    for (int q = 0; q < region.rule.size() && axes[lane] >= 0; ++q)
      sampled.data()[q][lane] = (axes[lane] == axis ? across : along)[q][lane];
  return sampled;
}

}  // namespace slabflow::flow
