#include <algorithm>
#include <cmath>

#include "slabflow/flow/potential.h"
#include "slabflow/formula/by_zone.h"
#include "slabflow/problem/mesh/periodic.h"
#include "slabflow/support/vectors.h"

namespace slabflow::flow {
namespace {

constexpr double cloud_size = 1500;

formula::Box box_around(const problem::CoarseMesh& mesh) {
  formula::Box box{};
  const bool is_curved = std::any_of(mesh.cells.begin(), mesh.cells.end(),
                                     [](const auto& cell) { return cell.chart_degree > 1; });
  for (int d = 0; d < mesh.dim; ++d) {
    auto& [lower, upper] = box[d];
    lower = upper = mesh.cells.front().chart.front()[d];
    for (const problem::CoarseCell& cell : mesh.cells)
      for (const Point& node : cell.chart) {
        lower = std::min(lower, node[d]);
        upper = std::max(upper, node[d]);
      }
    // A curved face bulges between its nodes.
    const double margin = is_curved ? 0.1 * (upper - lower) : 0;
    lower -= margin;
    upper += margin;
  }
  return box;
}

std::vector<problem::Sample> enough_samples(const problem::CoarseMesh& mesh) {
  const double share = cloud_size / static_cast<double>(mesh.cells.size());
  return volume_samples(mesh, static_cast<int>(std::ceil(std::pow(share, 1. / mesh.dim))));
}

}  // namespace

Cloud::Cloud(const problem::CoarseMesh& mesh) : Cloud(mesh, enough_samples(mesh)) {
  box = box_around(mesh);
  for (Point& axis : axes) {
    axis = problem::mesh::across_periods(mesh, axis);
    // So short a rest may be rounding, and the other axes have its direction too.
    if (norm(axis) < 1e-3) axis = {};
  }
}

Cloud::Cloud(const problem::CoarseMesh& mesh, const std::vector<problem::Sample>& samples)
    : dim(mesh.dim) {
  // Steps of the golden ratio thin them out without following the mesh's rows.
  const double kept = 1.5 * cloud_size / static_cast<double>(samples.size());
  double phase = 0;
  for (const problem::Sample& sample : samples) {
    phase = std::fmod(phase + 0.6180339887498949, 1);
    if (phase > kept) continue;
    for (int d = 0; d < 3; ++d) points[d].push_back(sample.position[d]);
    zones.push_back(&mesh.zone_of(sample.cell));
    weights.push_back(std::sqrt(sample.weight));
  }
}

std::vector<double> Cloud::sample(const std::vector<formula::Formula>& formulas,
                                  const std::vector<double>& times) const {
  std::vector<double> values(formulas.size() * times.size() * size());
  evaluate_in_zones(formula::Program(formulas), formulas.size(),
                    {points[0].data(), points[1].data(), dim == 3 ? points[2].data() : nullptr},
                    zones, times, values.data());
  std::replace_if(
      values.begin(), values.end(), [](double value) { return !std::isfinite(value); }, 0.);
  return values;
}

}  // namespace slabflow::flow
