#include "slabflow/problem/mesh/periodic.h"

#include <fmt/core.h>

#include <algorithm>

#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/draft.h"
#include "slabflow/problem/mesh/names.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::problem::mesh {
namespace {

/// Of the domain's size: what a file in single precision may leave of a match.
constexpr double rounding = 1e-6;

struct Face {
  unsigned cell = 0;
  int face = 0;
  Point center{}, normal{};
  /// The numbers of its vertices in the cell.
  std::vector<int> corners{};
};

using Side = std::vector<Face>;

std::vector<Side> find_sides(const CoarseMesh& mesh, const std::vector<int>& side_of_patch,
                             std::size_t count) {
  std::vector<Side> sides(count);
  for (int f = 0; f < 2 * mesh.dim; ++f) {
    ChartSampler centers(mesh.dim, face_center(mesh.dim, f));
    for (unsigned c = 0; c < mesh.cells.size(); ++c) {
      const int patch = mesh.cells[c].patches[f];
      if (patch < 0 || side_of_patch[patch] < 0) continue;
      const Frame frame = centers.frames(mesh.cells[c]).front();
      Face face{c, f, frame.position, (f % 2 == 1 ? 1 : -1) * unit(frame.cofactor(f / 2))};
      for (int v = 0; v < 1 << mesh.dim; ++v)
        if ((v >> f / 2 & 1) == f % 2) face.corners.push_back(v);
      sides[side_of_patch[patch]].push_back(std::move(face));
    }
  }
  return sides;
}

Point corner_place(int corner) {
  return {static_cast<double>(corner & 1), static_cast<double>(corner >> 1 & 1),
          static_cast<double>(corner >> 2 & 1)};
}

/// Finds the images of faces under the translation from the middle of one side to that of another.
class Matcher {
 public:
  Matcher(const CoarseMesh& mesh, const Side& from, const Side& to)
      : mesh_(mesh), tolerance_(Box(mesh.vertices).tolerance(rounding)) {
    translation = middle_of(to) - middle_of(from);
    const double noise = 1e-9 * norm(translation);
    for (double& component : translation)
      if (std::abs(component) < noise) component = 0;
    for (const Face& face : to) targets_.emplace(dot(face.center, oblique), &face);
  }

  /// Empty if the face has none.
  std::optional<PeriodicPair::Faces> image_of(const Face& face) const {
    const double height = dot(face.center + translation, oblique);
    const double tolerance = std::min(tolerance_, 1e-3 * Box(vertices_of(face)).diameter());
    const auto end = targets_.upper_bound(height + tolerance);
    for (auto target = targets_.lower_bound(height - tolerance); target != end; ++target)
      if (auto faces = match(face, *target->second, tolerance)) return faces;
    return {};
  }

  Point translation{};

 private:
  /// No plane that users draw is normal to it, so few faces have the same height along it.
  static constexpr Point oblique{0.7548776662, 0.5698402910, 0.3247179572};

  std::vector<Point> vertices_of(const Face& face) const {
    std::vector<Point> points;
    for (const int corner : face.corners)
      points.push_back(mesh_.vertices[mesh_.cells[face.cell].vertices[corner]]);
    return points;
  }

  Point middle_of(const Side& side) const {
    std::vector<Point> points;
    for (const Face& face : side)
      for (const Point& vertex : vertices_of(face)) points.push_back(vertex);
    const Box box(points);
    return 0.5 * (box.low + box.high);
  }

  std::optional<PeriodicPair::Faces> match(const Face& face, const Face& image,
                                           double tolerance) const {
    const auto agree = [&](const Point& a, const Point& b) {
      return norm(a + translation - b) <= tolerance;
    };
    if (!agree(face.center, image.center) || dot(face.normal, image.normal) > 0) return {};
    PeriodicPair::Faces faces{{face.cell, image.cell}, {face.face, image.face}, {}};
    const std::vector<Point> here = vertices_of(face), there = vertices_of(image);
    for (std::size_t v = 0; v < here.size(); ++v) {
      const auto found = std::find_if(there.begin(), there.end(),
                                      [&](const Point& point) { return agree(here[v], point); });
      if (found == there.end()) return {};
      faces.vertices[face.corners[v]] = image.corners[found - there.begin()];
    }
    if (mesh_.cells[face.cell].chart_degree == 1 && mesh_.cells[image.cell].chart_degree == 1)
      return faces;
    for (const Point& place : points_of(face_grid(mesh_.dim, face.face, {0, 0.3, 0.8, 1}))) {
      Point opposite{};
      for (const int corner : face.corners)
        opposite += vertex_weight(corner, place) * corner_place(faces.vertices[corner]);
      if (!agree(position(mesh_, {face.cell, place}), position(mesh_, {image.cell, opposite})))
        return {};
    }
    return faces;
  }

  const CoarseMesh& mesh_;
  double tolerance_;
  std::multimap<double, const Face*> targets_;
};

/// The faces of `from`, each with its image. Throws InputError.
PeriodicPair match_sides(const CoarseMesh& mesh, const MeshDescription& description,
                         const std::array<std::string, 2>& names, const Side& from,
                         const Side& to) {
  const Matcher matcher(mesh, from, to);
  PeriodicPair pair{names, matcher.translation, {}, {}};
  for (const Face& face : from) {
    if (const auto faces = matcher.image_of(face)) {
      pair.faces.push_back(*faces);
      continue;
    }
    throw InputError(
        description.periodic_origin,
        fmt::format("the periodic sides '{}' ({}) and '{}' ({}) do not match: the face at {} has "
                    "no image at {}. A translation must take one side to the other, face by face, "
                    "with the domain between them. Check the names{}.",
                    names[0], counted(from.size(), "face"), names[1], counted(to.size(), "face"),
                    to_text(face.center, mesh.dim),
                    to_text(face.center + pair.translation, mesh.dim),
                    description.file.empty()
                        ? ""
                        : fmt::format(", and mesh both sides alike with Gmsh's Periodic {}",
                                      mesh.dim == 2 ? "Curve" : "Surface")));
  }
  if (norm(pair.translation) <= Box(mesh.vertices).tolerance(rounding)) {
    throw InputError(description.periodic_origin,
                     fmt::format("the periodic sides '{}' and '{}' lie in the same place. Check "
                                 "the names, or join the cells there in the mesh itself.",
                                 names[0], names[1]));
  }
  return pair;
}

/// Gives the patches of the sides to their pairs, and makes their faces interior ones.
void remove_patches(CoarseMesh& mesh, const std::vector<int>& side_of_patch) {
  std::vector<BoundaryPatch> kept;
  std::vector<int> numbers;
  for (std::size_t p = 0; p < mesh.patches.size(); ++p) {
    const int side = side_of_patch[p];
    numbers.push_back(side < 0 ? static_cast<int>(kept.size()) : -1);
    (side < 0 ? kept : mesh.periodic_pairs[side / 2].patches).push_back(mesh.patches[p]);
  }
  mesh.patches = std::move(kept);
  for (CoarseCell& cell : mesh.cells)
    for (int& patch : cell.patches)
      if (patch >= 0) patch = numbers[patch];
}

}  // namespace

void join_periodic_sides(Draft& draft, const MeshDescription& description) {
  if (description.periodic.empty()) return;
  CoarseMesh& mesh = draft.mesh;
  std::vector<BoundaryName> names;
  for (const auto& pair : description.periodic)
    for (const std::string& name : pair) names.push_back({name, description.periodic_origin});
  const std::vector<int> side_of_patch = match_boundaries(mesh, names);
  const std::vector<Side> sides = find_sides(mesh, side_of_patch, names.size());
  for (std::size_t s = 0; s < sides.size(); ++s) {
    if (!sides[s].empty()) continue;
    throw InputError(description.periodic_origin,
                     fmt::format("the periodic side '{}' has no faces, since other sides cover "
                                 "them all. Give each side faces of its own.",
                                 names[s].name));
  }
  for (std::size_t p = 0; p < description.periodic.size(); ++p) {
    const auto& [first, second] = description.periodic[p];
    const PeriodicPair& pair = mesh.periodic_pairs.emplace_back(
        match_sides(mesh, description, {first, second}, sides[2 * p], sides[2 * p + 1]));
    // The second side may have faces to spare.
    match_sides(mesh, description, {second, first}, sides[2 * p + 1], sides[2 * p]);
    for (const PeriodicPair::Faces& faces : pair.faces) draft.neighbours.push_back(faces.cells);
  }
  remove_patches(mesh, side_of_patch);
  number_parts(draft);
}

Point across_periods(const CoarseMesh& mesh, const Point& vector) {
  std::vector<Point> directions;
  const auto less_directions = [&](Point rest) {
    for (const Point& direction : directions) rest += -dot(rest, direction) * direction;
    return rest;
  };
  for (const PeriodicPair& pair : mesh.periodic_pairs) {
    // The third translation of a hexagon is the sum of the others.
    const Point rest = less_directions(pair.translation);
    if (norm(rest) > 100 * rounding * norm(pair.translation)) directions.push_back(unit(rest));
  }
  return less_directions(vector);
}

const PeriodicPair* pair_with(const CoarseMesh& mesh, const std::string& name) {
  for (const PeriodicPair& pair : mesh.periodic_pairs)
    for (const BoundaryPatch& patch : pair.patches)
      if (claim(name, patch) < Claim::fallback) return &pair;
  return nullptr;
}

std::string label_of(const PeriodicPair& pair) { return pair.names[0] + " : " + pair.names[1]; }

}  // namespace slabflow::problem::mesh
