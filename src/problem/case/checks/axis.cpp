#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "slabflow/problem/case/checks.h"
#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/patches.h"
#include "slabflow/problem/mesh/points.h"
#include "slabflow/support/errors.h"

namespace slabflow::problem::case_file {

namespace {

/// Of the mesh's extent: what a file in single precision may leave of a zero.
constexpr double rounding = 1e-7;

/// Tells the boundary faces on which one coordinate vanishes.
class ZeroLine {
 public:
  ZeroLine(const CoarseMesh& coarse, int coordinate) : coordinate_(coordinate) {
    const mesh::Box box(nodes_of(coarse));
    tolerance = rounding * (box.high[coordinate] - box.low[coordinate]);
    for (int face = 0; face < 4; ++face)
      samplers_.emplace_back(2, mesh::face_grid(2, face, {0, 0.3, 0.5, 1}));
  }

  bool holds(const CoarseCell& cell, int face) {
    if (cell.patches[face] < 0) return false;
    const std::vector<Point> points = samplers_[face].positions(cell);
    return std::all_of(points.begin(), points.end(), [&](const Point& point) {
      return std::abs(point[coordinate_]) <= tolerance;
    });
  }

  bool holds_any(const CoarseMesh& coarse) {
    for (const CoarseCell& cell : coarse.cells)
      for (int face = 0; face < 4; ++face)
        if (holds(cell, face)) return true;
    return false;
  }

  double tolerance = 0;

 private:
  int coordinate_;
  std::vector<mesh::ChartSampler> samplers_;
};

void check_radius(Draft& draft, double tolerance) {
  CoarseMesh& coarse = draft.result.problem.mesh;
  const int r = draft.radial;
  const auto check = [&](Point& point) {
    if (std::abs(point[r]) <= tolerance) point[r] = 0;
    if (point[r] >= 0) return;
    throw InputError(
        draft.symmetry_origin,
        fmt::format("with Axis = {0}, {1} is the radius, but the mesh has the point {2}. Mesh only "
                    "the half with {1} >= 0, or set Axis = {1}.",
                    "yx"[r], "xy"[r], mesh::to_text(point, 2)));
  };
  std::for_each(coarse.vertices.begin(), coarse.vertices.end(), check);
  for (CoarseCell& cell : coarse.cells) std::for_each(cell.chart.begin(), cell.chart.end(), check);
}

/// A patch that lies partly on the axis becomes two of the same names.
void split_patches(CoarseMesh& coarse, ZeroLine& axis) {
  std::vector<int*> faces;
  for (CoarseCell& cell : coarse.cells)
    for (int face = 0; face < 4; ++face)
      if (axis.holds(cell, face)) faces.push_back(&cell.patches[face]);
  mesh::set_faces_apart(coarse, faces);
  for (const int* patch : faces) coarse.patches[*patch].on_axis = true;
}

}  // namespace

void find_axis(Draft& draft) {
  if (draft.radial < 0) return;
  CoarseMesh& coarse = draft.result.problem.mesh;
  ZeroLine axis(coarse, draft.radial);
  check_radius(draft, axis.tolerance);
  if (!draft.is_axis_chosen && !axis.holds_any(coarse) && ZeroLine(coarse, 0).holds_any(coarse))
    draft.result.warnings.push_back(
        draft.symmetry_origin.text() +
        ": the mesh is turned about the x axis, which it does not touch, but it has faces on "
        "x = 0. If x is the radius, set Axis = y; otherwise set Axis = x.");
  split_patches(coarse, axis);
  coarse.radial = draft.radial;
}

}  // namespace slabflow::problem::case_file
