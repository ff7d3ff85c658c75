#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "slabflow/support/point.h"

namespace slabflow::problem::mesh {

inline Point operator+(const Point& a, const Point& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Point operator-(const Point& a, const Point& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Point operator*(double s, const Point& a) { return {s * a[0], s * a[1], s * a[2]}; }
inline void operator+=(Point& a, const Point& b) { a = a + b; }
inline double dot(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline double norm(const Point& a) { return std::sqrt(dot(a, a)); }
inline Point unit(const Point& a) { return (1 / norm(a)) * a; }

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
