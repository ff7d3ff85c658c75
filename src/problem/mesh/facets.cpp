// How much volume lies between the mesh and the smooth shape that it stands for. A chord of length
// w that turns by the angle a against the next one cuts a w^2 / 12 off the circle. Summed with its
// sign along the edges of a polyhedron, the same gives the leading term for spheres and cylinders.

#include <fmt/core.h>

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <map>

#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/elements.h"
#include "slabflow/problem/mesh/skin.h"

namespace slabflow::problem::mesh {
namespace {

constexpr double degree = M_PI / 180;
/// Coordinates with six digits make up smaller angles.
constexpr double least_angle = 1e-3;
/// Gmsh gives a circle at least seven faces.
constexpr double sharpest_facets = 55 * degree;
/// Sides that were drawn one by one are meant as they are, up to a polygon of 14.
constexpr double sharpest_drawn_facets = 25 * degree;
constexpr double sharpest_curved_faces = 10 * degree;
/// Of the widths of two facets of one curve.
constexpr double largest_ratio = 3;
/// The 12 of the chord, for the polynomial of each order through equidistant points.
constexpr std::array<double, highest_order + 1> divisors{0, 12, 60, 120, 252};
/// Curved cells always miss a little.
constexpr double harmful_share = 0.01;

/// Signed volumes, which are positive where the mesh is too small.
class Gap {
 public:
  void add(double volume, std::size_t face) {
    net += volume;
    size += std::abs(volume);
    if (std::abs(volume) <= largest_) return;
    largest_ = std::abs(volume);
    worst_face = face;
  }

  double net = 0, size = 0;
  std::size_t worst_face = 0;

 private:
  double largest_ = 0;
};

/// In 2D, that of a slice of unit thickness.
Point edge_of(const CoarseMesh& mesh, const SkinJoint& joint) {
  return mesh.dim == 2 ? Point{0, 0, 1}
                       : mesh.vertices[joint.ends[1]] - mesh.vertices[joint.ends[0]];
}

double width_from(const CoarseMesh& mesh, const SkinJoint& joint,
                  const std::vector<unsigned>& vertices) {
  const Point along = unit(edge_of(mesh, joint));
  double width = 0;
  for (const unsigned v : vertices) {
    width = std::max(width, norm(cross(mesh.vertices[v] - mesh.vertices[joint.ends[0]], along)));
  }
  return width;
}

bool is_in_one_entity(const Skin& skin, const SkinJoint& joint) {
  const int entity = skin.faces[joint.faces[0]].entity;
  return entity != 0 && entity == skin.faces[joint.faces[1]].entity;
}

bool is_between_entities(const Skin& skin, const SkinJoint& joint) {
  const int a = skin.faces[joint.faces[0]].entity, b = skin.faces[joint.faces[1]].entity;
  return a != 0 && b != 0 && a != b;
}

/// The straight faces, gathered into facets that have no kink.
class Facets {
 public:
  Facets(const Draft& draft, const Skin& skin) : draft_(draft), skin_(skin) {
    boost::disjoint_sets_with_storage<> sets(skin.faces.size());
    std::vector<bool> is_on_rim(draft.mesh.vertices.size());
    for (const unsigned v : skin.rim) is_on_rim[v] = true;
    std::vector<const SkinJoint*> kinks;
    for (const SkinJoint& joint : skin.joints) {
      const auto [a, b] = joint.faces;
      const bool is_straight = !skin.faces[a].is_bent && !skin.faces[b].is_bent;
      if (is_straight && std::abs(joint.angle) < least_angle) {
        sets.union_set(a, b);
        continue;
      }
      is_on_rim[joint.ends[0]] = is_on_rim[joint.ends[1]] = true;
      if (is_straight) kinks.push_back(&joint);
    }
    for (std::size_t f = 0; f < skin.faces.size(); ++f) {
      Facet& facet = facets_[sets.find_set(f)];
      for (const unsigned v : skin.faces[f].cycle) {
        facet.vertices.push_back(v);
        facet.is_bare = facet.is_bare && (is_on_rim[v] || draft.ranks[v] > 0);
      }
    }
    for (const SkinJoint* joint : kinks) {
      const std::size_t a = sets.find_set(joint->faces[0]), b = sets.find_set(joint->faces[1]);
      if (a == b) continue;
      Crease& crease =
          creases_.try_emplace(std::minmax(a, b), Crease{joint, {&facets_[a], &facets_[b]}})
              .first->second;
      crease.turn += joint->angle * norm(edge_of(draft.mesh, *joint));
    }
    for (auto& [pair, crease] : creases_) classify(crease);
    find_curves();
  }

  Gap gap() {
    for (const auto& [pair, crease] : creases_) {
      if (!crease.is_in_one_entity && std::abs(crease.joint->angle) > sharpest_facets) continue;
      for (int side = 0; side < 2; ++side) {
        crease.facets[side]->volume +=
            crease.turn * crease.widths[side] * crease.widths[side] / (2 * divisors[1]);
        ++crease.facets[side]->creases;
      }
    }
    Gap result;
    for (const auto& [face, facet] : facets_) {
      // The facet at the end of an arc has one crease for two.
      if (facet.is_on_curve) result.add(facet.creases == 1 ? 2 * facet.volume : facet.volume, face);
    }
    return result;
  }

 private:
  struct Facet {
    std::vector<unsigned> vertices;
    /// Whether the file has no vertex inside it, as for a face on a curved surface.
    bool is_bare = true;
    /// The number of blunt creases that are concave, and that are convex.
    std::array<int, 2> blunt_creases{};
    bool is_on_curve = false;
    double volume = 0;
    int creases = 0;
  };

  /// The joints between two facets.
  struct Crease {
    const SkinJoint* joint;
    std::array<Facet*, 2> facets;
    /// The integral of the angle.
    double turn = 0;
    std::array<double, 2> widths{};
    bool is_in_one_entity = false, is_blunt = false;

    int convexity() const { return turn > 0 ? 1 : 0; }
  };

  void classify(Crease& crease) const {
    const SkinJoint& joint = *crease.joint;
    const double angle = std::abs(joint.angle);
    const bool are_bare = crease.facets[0]->is_bare && crease.facets[1]->is_bare;
    // Converters and scripts give a whole box one entity.
    const bool is_box = !draft_.lists_entities && std::abs(angle - 90 * degree) < least_angle;
    crease.is_in_one_entity = is_in_one_entity(skin_, joint) && are_bare && !is_box;
    if (!crease.is_in_one_entity && angle > sharpest_facets) return;
    for (int side = 0; side < 2; ++side) {
      crease.widths[side] = width_from(draft_.mesh, joint, crease.facets[side]->vertices);
    }
    const bool is_drawn = !are_bare || is_between_entities(skin_, joint);
    const auto [narrow, wide] = std::minmax(crease.widths[0], crease.widths[1]);
    crease.is_blunt = angle < (is_drawn ? sharpest_drawn_facets : sharpest_facets) &&
                      wide < largest_ratio * narrow;
    if (!crease.is_blunt) return;
    for (Facet* facet : crease.facets) ++facet->blunt_creases[crease.convexity()];
  }

  /// A curve shows by a kink within one entity, or by three blunt ones in a row that turn alike.
  void find_curves() {
    for (const auto& [pair, crease] : creases_) {
      const auto [a, b] = crease.facets;
      const int sense = crease.convexity();
      if (crease.is_in_one_entity ||
          (crease.is_blunt && a->blunt_creases[sense] > 1 && b->blunt_creases[sense] > 1)) {
        a->is_on_curve = b->is_on_curve = true;
      }
    }
  }

  const Draft& draft_;
  const Skin& skin_;
  /// By one of their faces.
  std::map<std::size_t, Facet> facets_;
  std::map<std::pair<std::size_t, std::size_t>, Crease> creases_;
};

/// The kinks between the file's curved faces alternate in sign, so each entity is summed first.
Gap gap_of_curved_faces(const Draft& draft, const Skin& skin) {
  const CoarseMesh& mesh = draft.mesh;
  std::map<std::pair<int, int>, Gap> entities;
  for (const SkinJoint& joint : skin.joints) {
    const double sharpest = is_in_one_entity(skin, joint) ? sharpest_facets : sharpest_curved_faces;
    if (is_between_entities(skin, joint) || std::abs(joint.angle) > sharpest) continue;
    if (!skin.faces[joint.faces[0]].is_bent || !skin.faces[joint.faces[1]].is_bent) continue;
    for (const std::size_t f : joint.faces) {
      const SkinFace& face = skin.faces[f];
      const int order = mesh.cells[face.cell].chart_degree;
      if (order > highest_order) continue;
      const double width = (mesh.is_split ? 2 : 1) * width_from(mesh, joint, face.cycle);
      entities[{face.sheet, face.entity}].add(
          joint.angle * norm(edge_of(mesh, joint)) * width * width / (2 * divisors[order]), f);
    }
  }
  Gap result;
  for (const auto& [entity, gap] : entities) result.add(gap.net, gap.worst_face);
  return result;
}

/// By the divergence theorem.
double volume_of(const CoarseMesh& mesh) {
  double flux = 0;
  for (const Sample& sample : boundary_samples(mesh, 2)) {
    flux += sample.weight * dot(sample.position - mesh.vertices.front(), sample.normal);
  }
  return flux / mesh.dim;
}

Point center_of(const CoarseMesh& mesh, const SkinFace& face) {
  return position(mesh, {face.cell, face_center(mesh.dim, face.face)});
}

std::string whereabouts(const CoarseMesh& mesh, const SkinFace& face) {
  const std::string near = " near " + to_text(center_of(mesh, face), mesh.dim);
  if (face.sheet != 0) return "the border of two regions" + near;
  const BoundaryPatch& patch = mesh.patches[mesh.cells[face.cell].patches[face.face]];
  std::string name = patch.formula_name;
  if (name.empty() && !patch.physical_names.empty()) name = patch.physical_names.front();
  return name.empty() ? "the boundary" + near : fmt::format("the boundary '{}'{}", name, near);
}

std::string stake(double share) {
  return fmt::format(
      "About {:.2g} % of the volume lies between the mesh and the smooth shape. No refinement "
      "lessens that, and the error bar does not include it.",
      std::min(100 * share, 99.));
}

}  // namespace

void warn_of_facets(Draft& draft, const MeshDescription& description) {
  CoarseMesh& mesh = draft.mesh;
  const Skin skin = skin_of(draft, !description.region_uses.empty());
  const Gap straight = Facets(draft, skin).gap(), curved = gap_of_curved_faces(draft, skin);
  if (straight.size + curved.size == 0) return;
  const double own = volume_of(mesh);
  const double volume = std::max(own, own + straight.net + curved.net);
  mesh.misplaced_share = (straight.size + curved.size) / volume;
  mesh.misplaced_place =
      center_of(mesh, skin.faces[(straight.size > curved.size ? straight : curved).worst_face]);

  if (straight.size > 0) {
    const SkinFace& face = skin.faces[straight.worst_face];
    mesh.warnings.push_back(fmt::format(
        "{}: {} looks like a curved {} that is meshed with straight facets. {} Mesh it with gmsh "
        "-order 2{}.",
        draft.origin.text(), whereabouts(mesh, face), mesh.dim == 2 ? "line" : "surface",
        stake(straight.size / volume),
        face.sheet == 0 ? ", or declare a Mesh/Curved boundary" : ""));
  }
  if (curved.size > harmful_share * volume) {
    mesh.warnings.push_back(fmt::format(
        "{}: the curved facets of {} are too coarse for its shape. {} Mesh it more finely (gmsh "
        "-clscale 0.5), or with a higher -order.",
        draft.origin.text(), whereabouts(mesh, skin.faces[curved.worst_face]),
        stake(curved.size / volume)));
  }
}

}  // namespace slabflow::problem::mesh
