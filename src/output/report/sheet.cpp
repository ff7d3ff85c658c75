#include "slabflow/output/report/sheet.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::output::report {
namespace {

using adapt::Snapshot;

constexpr double infinity = std::numeric_limits<double>::infinity();

double distance_from_slice(const Point& point, const View& view) {
  // The middle is often a plane of faces; a little beside it, one layer of cells is cut.
  constexpr double middle = 0.5 + 1e-6;
  return (point[view.axes[2]] - view.lower[2]) / view.extent[2] - middle;
}

bool is_cut(const Point* nodes, std::size_t size, const View& view) {
  double lowest = infinity;
  double highest = -infinity;
  for (std::size_t i = 0; i < size; ++i) {
    const double distance = distance_from_slice(nodes[i], view);
    lowest = std::min(lowest, distance);
    highest = std::max(highest, distance);
  }
  return lowest <= 0 && highest > 0;
}

std::uint8_t fineness(const Point* nodes, const Sheet& sheet, const View& view) {
  const std::size_t last = sheet.nodes_per_cell() - 1;
  const std::size_t along_x = sheet.degree;
  const std::size_t along_y = along_x * (along_x + 1);
  double longest_square = 0;
  // Nodes i and last - i are opposite.
  for (const std::size_t corner : {std::size_t{0}, along_x, along_y, along_x + along_y}) {
    double square = 0;
    for (int d = 0; d < 3; ++d) square += std::pow(nodes[corner][d] - nodes[last - corner][d], 2);
    longest_square = std::max(longest_square, square);
  }
  const double view_square = std::pow(view.extent[0], 2) + std::pow(view.extent[1], 2);
  return static_cast<std::uint8_t>(
      std::lround(std::clamp(2 * std::log2(view_square / longest_square), 0., 126.)));
}

double scalar_value(const Snapshot::Field& field, std::size_t node) {
  if (field.components == 1) return field.values[node];
  const double* vector = &field.values[3 * node];
  return std::sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
}

/// `sources` holds the snapshot's index of each of the sheet's nodes. Collective.
void add_layer(Sheet& sheet, const Snapshot::Field& field,
               const std::vector<std::size_t>& sources) {
  SLABFLOW_ASSERT(sheet.layers.size() < most_layers);
  SLABFLOW_ASSERT(field.components == 1 || field.components == 3);
  std::vector<double> values(sources.size());
  std::array<double, 2> extremes = {-infinity, -infinity};
  for (std::size_t i = 0; i < sources.size(); ++i) {
    values[i] = scalar_value(field, sources[i]);
    if (std::isfinite(values[i]))
      extremes = {std::max(extremes[0], -values[i]), std::max(extremes[1], values[i])};
  }
  ranks::max(extremes.data(), extremes.size());
  Layer layer{field.name, -extremes[0], extremes[1]};
  if (layer.minimum > layer.maximum) layer.minimum = layer.maximum = 0;

  const std::size_t slot = first_layer + sheet.layers.size();
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double share = (values[i] - layer.minimum) / (layer.maximum - layer.minimum);
    sheet.nodes[i][slot] = std::isfinite(share) ? static_cast<float>(255 * share) : 0;
  }
  sheet.layers.push_back(layer);
}

}  // namespace

View::View(const problem::CoarseMesh& mesh) {
  Point low = {infinity, infinity, infinity};
  Point high = {-infinity, -infinity, -infinity};
  const auto include = [&](const Point& point) {
    for (int d = 0; d < 3; ++d) {
      low[d] = std::min(low[d], point[d]);
      high[d] = std::max(high[d], point[d]);
    }
  };
  for (const Point& vertex : mesh.vertices) include(vertex);
  if (std::any_of(mesh.cells.begin(), mesh.cells.end(),
                  [](const problem::CoarseCell& cell) { return cell.chart_degree > 1; }))
    for (const problem::Sample& sample : problem::boundary_samples(mesh, mesh.dim == 2 ? 15 : 5))
      include(sample.position);

  // Among extents that are about equal, the last is sliced.
  const auto thickness = [&](int d) { return high[d] - low[d]; };
  if (mesh.dim == 3 && thickness(1) < 0.99 * thickness(axes[2])) axes = {0, 2, 1};
  if (mesh.dim == 3 && thickness(0) < 0.99 * thickness(axes[2])) axes = {1, 2, 0};
  for (int d = 0; d < 3; ++d) {
    lower[d] = low[axes[d]];
    extent[d] = thickness(axes[d]);
  }
  aspect = std::clamp(extent[0] / extent[1], 1. / 6, 12.);
}

Sheet make_sheet(const Snapshot& snapshot, const View& view) {
  Sheet sheet;
  sheet.dim = snapshot.dim;
  sheet.degree = snapshot.degree;
  const std::size_t size = sheet.nodes_per_cell();
  SLABFLOW_ASSERT(snapshot.nodes.size() == snapshot.cells * size);
  std::vector<std::size_t> sources;
  if (sheet.dim == 2) {
    sources.reserve(snapshot.nodes.size());
    sheet.nodes.reserve(snapshot.nodes.size());
  }
  for (std::size_t cell = 0; cell < snapshot.cells; ++cell) {
    const Point* nodes = &snapshot.nodes[cell * size];
    if (sheet.dim == 3 && !is_cut(nodes, size, view)) continue;
    sheet.fineness.push_back(fineness(nodes, sheet, view));
    for (std::size_t i = 0; i < size; ++i) {
      const auto place = [&](int d) {
        return static_cast<float>((nodes[i][view.axes[d]] - view.lower[d]) / view.extent[d]);
      };
      const double distance = sheet.dim == 3 ? distance_from_slice(nodes[i], view) : 0;
      sheet.nodes.push_back({place(0), 1 - place(1), static_cast<float>(distance)});
      sources.push_back(cell * size + i);
    }
  }
  for (const Snapshot::Field& field : snapshot.node_fields)
    if (sheet.layers.size() < most_layers) add_layer(sheet, field, sources);
  return sheet;
}

}  // namespace slabflow::output::report
