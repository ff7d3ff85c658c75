#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "slabflow/output/fields/vtk.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::output::vtk {
namespace {

using adapt::Snapshot;

/// Rounding may move a node by this part of the way to its neighbour, and a value by this part of
/// its field's range.
constexpr double tolerated_share = 1e-4;

double rounding_of(double value) {
  if (std::abs(value) > std::numeric_limits<float>::max()) return HUGE_VAL;
  return std::abs(value - static_cast<float>(value));
}

/// As with a site in map coordinates, or deep refinement away from the origin.
bool cells_would_be_distorted(const Snapshot& snapshot) {
  for (std::size_t cell = 0; cell < snapshot.cells; ++cell) {
    const std::size_t count = snapshot.nodes.size() / snapshot.cells;
    const Point* nodes = &snapshot.nodes[cell * count];
    double spacing = HUGE_VAL;
    for (int d = 0, next = 1; d < snapshot.dim; ++d, next *= snapshot.degree + 1)
      spacing =
          std::min(spacing, std::hypot(nodes[next][0] - nodes[0][0], nodes[next][1] - nodes[0][1],
                                       nodes[next][2] - nodes[0][2]));
    for (std::size_t node = 0; node < count; ++node)
      for (const double coordinate : nodes[node])
        if (rounding_of(coordinate) > tolerated_share * spacing) return true;
  }
  return false;
}

/// As with a small variation about a large level. Collective.
bool variation_would_be_lost(const Snapshot::Field& field) {
  std::array<double, 3> largest{-HUGE_VAL, -HUGE_VAL, 0};
  auto& [maximum, minus_minimum, rounding] = largest;
  for (const double value : field.values) {
    maximum = std::max(maximum, value);
    minus_minimum = std::max(minus_minimum, -value);
    rounding = std::max(rounding, rounding_of(value));
  }
  ranks::max(largest.data(), largest.size());
  return rounding > tolerated_share * (maximum + minus_minimum);
}

}  // namespace

DoubleArrays double_arrays(const Snapshot& snapshot) {
  DoubleArrays doubles;
  doubles.points = ranks::any(cells_would_be_distorted(snapshot));
  for (const Snapshot::Field& field : snapshot.node_fields) {
    SLABFLOW_ASSERT(field.values.size() == snapshot.nodes.size() * field.components);
    if (variation_would_be_lost(field)) doubles.node_fields.insert(field.name);
  }
  return doubles;
}

}  // namespace slabflow::output::vtk
