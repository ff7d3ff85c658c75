#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "slabflow/adapt/observer.h"
#include "slabflow/problem/coarse_mesh.h"

/// The stages from a snapshot to a stored picture; doc/report.md describes the format.
namespace slabflow::output::report {

/// The rectangle that the pictures show: around the domain, or in 3D around a slice through the
/// middle of its thinnest extent.
struct View {
  explicit View(const problem::CoarseMesh& mesh);

  /// The directions to the right, upwards and across the slice.
  std::array<int, 3> axes{0, 1, 2};
  /// The bounding box, in the order of `axes`.
  Point lower{}, extent{};
  /// The pictures' width over their height. A very thin domain is stretched.
  double aspect = 1;
};

inline constexpr int most_layers = 3;

/// A node's place from the view's left and top in [0, 1], its signed distance from the slice, and
/// from `first_layer` on its values in [0, 255].
using Node = std::array<float, 3 + most_layers>;
inline constexpr int first_layer = 3;

/// Rounds a layer's value, which may overshoot between nodes.
inline std::uint8_t to_byte(float value) {
  return static_cast<std::uint8_t>(std::min(255.F, std::max(0.F, value + 0.5F)));
}

/// A scalar field, and the values that 0 and 255 stand for.
struct Layer {
  std::string name;
  double minimum = 0, maximum = 0;
};

/// This rank's cells in view at one time, with nodes as in a snapshot.
struct Sheet {
  int dim = 2;
  int degree = 1;
  std::vector<Layer> layers;
  std::vector<Node> nodes;
  /// For each cell, 4 log2(the view's diagonal / the cell's diameter), within [0, 126].
  std::vector<std::uint8_t> fineness;

  std::size_t nodes_per_cell() const {
    const std::size_t line = degree + 1;
    return dim == 2 ? line * line : line * line * line;
  }
};

/// Makes a layer of each node field, of a vector by its length. Collective.
Sheet make_sheet(const adapt::Snapshot& snapshot, const View& view);

/// Planes of `width` x `height` bytes from the top left: the mesh, then each layer. A mesh byte is
/// 0 outside the domain, else 1 + 2 fineness, plus 1 on a cell's edge. Collective.
std::vector<std::uint8_t> rasterise(const Sheet& sheet, int width, int height);

/// The sheet as a JSON object, with its cells if they are few, else with pixels. Collective, and
/// complete on the first rank only.
std::string encode(const Sheet& sheet, const View& view);

}  // namespace slabflow::output::report
