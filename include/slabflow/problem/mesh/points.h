#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "slabflow/support/vectors.h"

namespace slabflow::problem::mesh {

/// "(x, y)" or "(x, y, z)", for messages.
std::string to_text(const Point& point, int dim);

struct Box {
  Point low{}, high{};

  /// The smallest box around at least one point.
  explicit Box(const std::vector<Point>& points) : low(points.front()), high(low) {
    for (const Point& point : points) {
      for (int d = 0; d < 3; ++d) {
        low[d] = std::min(low[d], point[d]);
        high[d] = std::max(high[d], point[d]);
      }
    }
  }

  double diameter() const { return norm(high - low); }

  /// This fraction of the diameter, plus what rounding does to coordinates so far from the origin.
  double tolerance(double fraction) const { return fraction * diameter() + 1e-14 * norm(high); }

  bool contains(const Point& point) const {
    for (int d = 0; d < 3; ++d) {
      if (!(low[d] <= point[d] && point[d] <= high[d])) return false;
    }
    return true;
  }
};

}  // namespace slabflow::problem::mesh
