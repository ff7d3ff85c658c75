#include "slabflow/estimate/crossings.h"

#include <algorithm>
#include <cmath>

#include "slabflow/estimate/junctions.h"
#include "slabflow/mesh/forest.h"
#include "slabflow/support/ranks.h"

namespace slabflow::estimate {
namespace {

constexpr int ring_points = 24;
/// Beyond it, the doubt is as large as the flux through the point itself, at any level.
constexpr double greatest_factor = 30;
/// Even that factor leaves an indicator small if it is this share of the largest.
constexpr double negligible = 1e-3;

using Ring = std::array<double, ring_points>;

/// The greatest ratio by which a value exceeds the valleys that part it, on both sides, from the
/// largest. It is 1 where the values rise once and fall once around the ring.
double second_peak(Ring values) {
  if (!std::all_of(values.begin(), values.end(), [](double value) { return value > 0; })) return 1;
  std::rotate(values.begin(), std::max_element(values.begin(), values.end()), values.end());
  double ratio = 1;
  for (auto* value = values.begin() + 1; value != values.end(); ++value)
    ratio = std::max(ratio, *value / std::max(*std::min_element(values.begin(), value),
                                              *std::min_element(value, values.end())));
  return ratio;
}

double contrast_around(const formula::Program& conductivity, const Mesh& mesh, const CellKey& cell,
                       double time) {
  const Chart& chart = mesh.forest->chart(cell.tree);
  const Coordinates centre = chart.positions(cell.place(), Rule(mesh.dim, gauss(1)));
  const double radius = size_of(chart, mesh.dim, cell.place()).diameter;
  const Forest& forest = *mesh.forest;
  const formula::Program& in_zone =
      conductivity.within(forest.coarse().zone_of(forest.coarse_cell(cell.tree)));
  double contrast = 1;
  for (int plane = 0; plane < (mesh.dim == 2 ? 1 : 3); ++plane) {
    std::array<Ring, 3> ring{};
    for (int d = 0; d < mesh.dim; ++d) ring[d].fill(centre[d].front());
    for (int i = 0; i < ring_points; ++i) {
      const double angle = 2 * M_PI * (i + 0.3) / ring_points;
      ring[plane][i] += radius * std::cos(angle);
      ring[(plane + 1) % 3][i] += radius * std::sin(angle);
    }
    Ring values{};
    in_zone.evaluate({ring[0].data(), ring[1].data(), mesh.dim == 3 ? ring[2].data() : nullptr},
                     ring_points, &time, 1, values.data());
    contrast = std::max(contrast, second_peak(values));
  }
  return contrast;
}

}  // namespace

void raise_doubts_at_crossings(const goal::Conduction& conduction, const slab::Step& step,
                               slab::Indicators& indicators) {
  const Mesh& mesh = *step.mesh();
  double largest = 0;
  for (const double indicator : indicators.cells) largest = std::max(largest, std::abs(indicator));
  largest = ranks::max(largest);
  const double time = (step.start + step.end) / 2;
  std::vector<double> contrasts(mesh.size(), 1);
  for (const Datum* material : conduction.materials) {
    const formula::Program& program = material->program();
    Junctions junctions(mesh.forest->coarse(), program, time);
    for (int cell = 0; cell < mesh.size(); ++cell) {
      if (std::abs(indicators.cells[cell]) <= negligible * largest) continue;
      const CellKey& key = mesh.cells[cell];
      contrasts[cell] =
          std::max({contrasts[cell], contrast_around(program, mesh, key, time),
                    junctions.contrast(mesh.forest->coarse_cell(key.tree), key.place())});
    }
  }
  for (int cell = 0; cell < mesh.size(); ++cell)
    indicators.doubts.cells[cell] += std::min(greatest_factor, std::sqrt(contrasts[cell]) - 1) *
                                     std::abs(indicators.cells[cell]);
}

}  // namespace slabflow::estimate
