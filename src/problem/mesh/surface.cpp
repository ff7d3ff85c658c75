#include "slabflow/problem/mesh/surface.h"

#include "slabflow/problem/mesh/points.h"

namespace slabflow::problem::mesh {
namespace {

Point orthogonal_part(Point vector, const std::vector<Point>& orthonormal) {
  for (const Point& direction : orthonormal) vector += -dot(vector, direction) * direction;
  return vector;
}

}  // namespace

Point Surface::radial(const Point& point) const {
  const Point offset = point - center_;
  return offset - dot(offset, direction_) * direction_;
}

double Surface::distance(const Point& point) const {
  return flat_ ? dot(point - center_, direction_) : norm(radial(point)) - radius_;
}

Point Surface::normal(const Point& point) const { return flat_ ? direction_ : unit(radial(point)); }

Point Surface::between(const Point& a, const Point& b, double fraction) const {
  // At constant speed the arc is an entire function, which polynomials follow much better than
  // they follow the projection of the chord.
  const Point from = radial(a), to = radial(b);
  const double angle = std::atan2(norm(cross(from, to)), dot(from, to));
  const auto excess = [angle](double s) {
    return angle < 1e-8 ? 0 : std::sin(s * angle) / std::sin(angle) - s;
  };
  return a + fraction * (b - a) + excess(1 - fraction) * from + excess(fraction) * to;
}

std::vector<Surface> transversal(const std::vector<Surface>& surfaces, const Point& point) {
  constexpr double smallest_sine = 0.1;
  std::vector<Surface> kept;
  std::vector<Point> normals;
  for (const Surface& surface : surfaces) {
    const Point fresh = orthogonal_part(surface.normal(point), normals);
    if (norm(fresh) < smallest_sine) continue;
    kept.push_back(surface);
    normals.push_back(unit(fresh));
  }
  return kept;
}

Point project(const std::vector<Surface>& surfaces, Point point) {
  // Newton's method with the shortest step; for one surface the first step is exact.
  std::vector<Point> normals;
  for (int iteration = 0; iteration < (surfaces.size() == 1 ? 1 : 8); ++iteration) {
    Point step{};
    normals.clear();
    for (const Surface& surface : surfaces) {
      const Point normal = surface.normal(point), fresh = orthogonal_part(normal, normals);
      step += -(surface.distance(point) + dot(normal, step)) / dot(fresh, fresh) * fresh;
      normals.push_back(unit(fresh));
    }
    point += step;
  }
  return point;
}

}  // namespace slabflow::problem::mesh
