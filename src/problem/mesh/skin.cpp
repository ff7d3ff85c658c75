#include "slabflow/problem/mesh/skin.h"

#include <algorithm>
#include <map>

#include "slabflow/problem/mesh/chart.h"

namespace slabflow::problem::mesh {
namespace {

class FaceList {
 public:
  explicit FaceList(const Draft& draft) : draft_(draft) {
    for (int face = 0; face < 2 * draft.mesh.dim; ++face) {
      const Grid grid = face_grid(draft.mesh.dim, face, {0, 0.3, 0.5, 1});
      samplers_.emplace_back(draft.mesh.dim, grid);
      references_.push_back(points_of(grid));
    }
  }

  void add(unsigned c, int face, int sheet) {
    const CoarseCell& cell = draft_.mesh.cells[c];
    const std::vector<unsigned> cycle = face_cycle(draft_.mesh.dim, cell, face);
    std::vector<unsigned> first_numbers = cycle;
    for (unsigned& v : first_numbers) v = draft_.first_numbers[v];
    const auto entity = draft_.entities.find(key_of(first_numbers));
    faces.push_back({c, face, cycle, sheet, entity == draft_.entities.end() ? 0 : entity->second,
                     is_bent(cell, face)});
  }

  std::vector<SkinFace> faces;

 private:
  bool is_bent(const CoarseCell& cell, int face) {
    if (cell.chart_degree == 1) return false;
    const std::vector<Point> positions = samplers_[face].positions(cell);
    const double tolerance = Box(positions).tolerance(1e-6);
    for (std::size_t q = 0; q < positions.size(); ++q) {
      Point straight{};
      for (unsigned v = 0; v < 1U << draft_.mesh.dim; ++v) {
        straight += vertex_weight(v, references_[face][q]) * draft_.mesh.vertices[cell.vertices[v]];
      }
      if (norm(straight - positions[q]) > tolerance) return true;
    }
    return false;
  }

  const Draft& draft_;
  std::vector<ChartSampler> samplers_;
  std::vector<std::vector<Point>> references_;
};

void add_borders(const Draft& draft, FaceList& list) {
  const CoarseMesh& mesh = draft.mesh;
  std::map<std::array<std::vector<unsigned>, 2>, int> sheets;
  for (auto [a, b] : draft.neighbours) {
    if (mesh.cells[a].group_ids == mesh.cells[b].group_ids) continue;
    if (mesh.cells[b].group_ids < mesh.cells[a].group_ids) std::swap(a, b);
    const int sheet =
        sheets.try_emplace({mesh.cells[a].group_ids, mesh.cells[b].group_ids}, sheets.size() + 1)
            .first->second;
    const unsigned* first = mesh.cells[b].vertices.data();
    const auto is_shared = [&](unsigned v) {
      return std::count(first, first + (1 << mesh.dim), v) > 0;
    };
    for (int face = 0; face < 2 * mesh.dim; ++face) {
      const std::vector<unsigned> cycle = face_cycle(mesh.dim, mesh.cells[a], face);
      if (std::all_of(cycle.begin(), cycle.end(), is_shared)) list.add(a, face, sheet);
    }
  }
}

/// Where a face meets the cell's face `other`.
std::vector<unsigned> common_vertices(int dim, const CoarseCell& cell, int face, int other) {
  std::vector<unsigned> ends;
  for (int v = 0; v < 1 << dim; ++v) {
    if ((v >> face / 2 & 1) == face % 2 && (v >> other / 2 & 1) == other % 2) {
      ends.push_back(cell.vertices[v]);
    }
  }
  return ends;
}

void add_joints(const CoarseMesh& mesh, Skin& skin) {
  struct Side {
    std::size_t face;
    Point normal;
  };
  std::map<std::pair<int, Key>, Side> open_sides;
  std::map<std::pair<int, int>, ChartSampler> samplers;
  for (std::size_t f = 0; f < skin.faces.size(); ++f) {
    const CoarseCell& cell = mesh.cells[skin.faces[f].cell];
    const int face = skin.faces[f].face;
    for (int other = 0; other < 2 * mesh.dim; ++other) {
      if (other / 2 == face / 2) continue;
      Point middle = face_center(mesh.dim, face);
      middle[other / 2] = other % 2;
      const Frame frame =
          samplers.try_emplace({face, other}, mesh.dim, middle).first->second.frames(cell).front();
      const Point normal = (face % 2 == 1 ? 1 : -1) * unit(frame.cofactor(face / 2));
      const std::vector<unsigned> ends = common_vertices(mesh.dim, cell, face, other);
      const auto [side, is_new] =
          open_sides.try_emplace({skin.faces[f].sheet, key_of(ends)}, Side{f, normal});
      if (is_new) continue;
      const Side first = side->second;
      open_sides.erase(side);
      const Point off_the_face = (other % 2 == 1 ? 1 : -1) * frame.tangents[other / 2];
      const double angle = std::atan2(norm(cross(first.normal, normal)), dot(first.normal, normal));
      skin.joints.push_back({{first.face, f},
                             {ends.front(), ends.back()},
                             std::copysign(angle, dot(first.normal, off_the_face))});
    }
  }
  for (const auto& [key, side] : open_sides) {
    skin.rim.insert(skin.rim.end(), key.second.begin(), key.second.begin() + mesh.dim - 1);
  }
}

}  // namespace

Skin skin_of(const Draft& draft, bool with_borders) {
  const CoarseMesh& mesh = draft.mesh;
  FaceList list(draft);
  for (unsigned c = 0; c < mesh.cells.size(); ++c) {
    for (int face = 0; face < 2 * mesh.dim; ++face) {
      if (mesh.cells[c].patches[face] >= 0) list.add(c, face, 0);
    }
  }
  if (with_borders) add_borders(draft, list);
  Skin skin{std::move(list.faces), {}, {}};
  add_joints(mesh, skin);
  return skin;
}

}  // namespace slabflow::problem::mesh
