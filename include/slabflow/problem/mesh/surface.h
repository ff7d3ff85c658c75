#pragma once

#include <vector>

#include "slabflow/support/point.h"

namespace slabflow::problem::mesh {

/// A plane, a sphere or a cylinder.
class Surface {
 public:
  static Surface plane(const Point& point, const Point& unit_normal) {
    return {true, point, unit_normal, 0};
  }
  /// A cylinder about a unit axis, or a sphere if the axis is zero.
  static Surface round(const Point& center, const Point& axis, double radius) {
    return {false, center, axis, radius};
  }

  /// The signed distance, and its gradient.
  double distance(const Point& point) const;
  Point normal(const Point& point) const;
  /// The point at this fraction of the shortest way from a to b on a sphere or cylinder.
  Point between(const Point& a, const Point& b, double fraction) const;

 private:
  Surface(bool flat, const Point& center, const Point& direction, double radius)
      : flat_(flat), center_(center), direction_(direction), radius_(radius) {}

  Point radial(const Point& point) const;

  bool flat_;
  Point center_, direction_;
  double radius_;
};

/// The surfaces without those that, near this point, barely cut the intersection of earlier ones.
std::vector<Surface> transversal(const std::vector<Surface>& surfaces, const Point& point);

/// A nearby point on all of these transversal surfaces.
Point project(const std::vector<Surface>& surfaces, Point point);

}  // namespace slabflow::problem::mesh
