// Which cells there are, and how they meet.

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "slabflow/formula/substitution.h"
#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/draft.h"
#include "slabflow/problem/mesh/names.h"
#include "slabflow/support/plain_text.h"
#include "slabflow/support/quadrature.h"

namespace slabflow::problem::mesh {
namespace {

/// The cells from `kept` on are about to be dropped.
void mark_bare_faces(CoarseMesh& mesh, std::size_t kept) {
  std::vector<Key> dropped;
  for (std::size_t c = kept; c < mesh.cells.size(); ++c) {
    for (int f = 0; f < 2 * mesh.dim; ++f) {
      dropped.push_back(key_of(face_cycle(mesh.dim, mesh.cells[c], f)));
    }
  }
  std::sort(dropped.begin(), dropped.end());
  for (std::size_t c = 0; c < kept && !dropped.empty(); ++c) {
    CoarseCell& cell = mesh.cells[c];
    for (int f = 0; f < 2 * mesh.dim; ++f) {
      const Key key = key_of(face_cycle(mesh.dim, cell, f));
      if (cell.id_sources[f] == IdSource::untagged &&
          std::binary_search(dropped.begin(), dropped.end(), key)) {
        cell.id_sources[f] = IdSource::laid_bare;
      }
    }
  }
}

void count_interior_face(CoarseMesh& mesh, unsigned cell, int face) {
  const BoundaryPatch& patch = mesh.patches[mesh.cells[cell].patches[face]];
  if (patch.id == 0) return;
  for (MeshGroup& group : mesh.groups) {
    if (group.dim != mesh.dim - 1 || !has_id(patch, group.id)) continue;
    if (group.interior_faces++ == 0) {
      group.interior_place = position(mesh, {cell, face_center(mesh.dim, face)});
    }
  }
}

/// Two cells on opposite sides of a face run round it in opposite senses.
bool are_opposite(std::vector<unsigned> a, std::vector<unsigned> b) {
  std::reverse(b.begin(), b.end());
  if (a.size() > 2) std::rotate(a.begin(), std::find(a.begin(), a.end(), b.front()), a.end());
  return a == b;
}

}  // namespace

Key key_of(const std::vector<unsigned>& vertices) {
  Key key{no_vertex, no_vertex, no_vertex, no_vertex};
  std::partial_sort_copy(vertices.begin(), vertices.end(), key.begin(), key.end());
  return key;
}

std::vector<unsigned> face_cycle(int dim, const CoarseCell& cell, int face) {
  const int d = face / 2, side = face % 2;
  const int first = side << d, a = 1 << (d + 1) % dim, b = 1 << (d + 2) % dim;
  const auto& v = cell.vertices;
  std::vector<unsigned> cycle =
      dim == 2 ? std::vector{v[first], v[first + a]}
               : std::vector{v[first], v[first + a], v[first + a + b], v[first + b]};
  if (dim == 2 ? side == d : side == 0) std::reverse(cycle.begin(), cycle.end());
  return cycle;
}

void drop_unused_vertices(Draft& draft) {
  CoarseMesh& mesh = draft.mesh;
  std::vector<unsigned> renumbered(mesh.vertices.size(), no_vertex);
  for (const CoarseCell& cell : mesh.cells) {
    for (int v = 0; v < 1 << mesh.dim; ++v) renumbered[cell.vertices[v]] = 0;
  }
  unsigned used = 0;
  for (std::size_t v = 0; v < renumbered.size(); ++v) {
    if (renumbered[v] == no_vertex) continue;
    mesh.vertices[used] = mesh.vertices[v];
    draft.ranks[used] = draft.ranks[v];
    draft.first_numbers[used] = draft.first_numbers[v];
    renumbered[v] = used++;
  }
  mesh.vertices.resize(used);
  draft.ranks.resize(used);
  draft.first_numbers.resize(used);
  for (CoarseCell& cell : mesh.cells) {
    for (int v = 0; v < 1 << mesh.dim; ++v) cell.vertices[v] = renumbered[cell.vertices[v]];
  }
}

void select_cells(Draft& draft, const MeshDescription& description) {
  CoarseMesh& mesh = draft.mesh;
  ChartSampler centers(mesh.dim, cell_center(mesh.dim));
  std::size_t kept = 0;
  for (std::size_t c = 0; c < mesh.cells.size(); ++c) {
    const Point center = centers.positions(mesh.cells[c]).front();
    const double keep =
        within(description.keep_cells_where, mesh.zone_of(c))(center[0], center[1], center[2]);
    if (std::isnan(keep)) {
      throw InputError(description.keep_origin,
                       fmt::format("'Keep cells where' is not a number at {}. Change the formula "
                                   "so that it has a value at the centre of every cell.",
                                   to_text(center, mesh.dim)));
    }
    if (keep == 0) continue;
    std::swap(mesh.cells[kept], mesh.cells[c]);
    draft.lines[kept++] = draft.lines[c];
  }
  if (kept == 0) {
    const Box box(mesh.vertices);
    throw InputError(description.keep_origin,
                     fmt::format("'Keep cells where' holds at the centre of no cell; the mesh "
                                 "spans {} to {}. Change the formula, or use more cells.",
                                 to_text(box.low, mesh.dim), to_text(box.high, mesh.dim)));
  }
  mark_bare_faces(mesh, kept);
  mesh.cells.resize(kept);
  draft.lines.resize(kept);
  drop_unused_vertices(draft);
}

void mirror_inverted_cells(CoarseMesh& mesh) {
  ChartSampler centers(mesh.dim, cell_center(mesh.dim));
  for (CoarseCell& cell : mesh.cells) {
    if (centers.frames(cell).front().determinant() < 0) {
      cell = turned(mesh.dim, cell, {0, 2, 1, 3, 4, 6, 5, 7});
    }
  }
}

void connect_faces(Draft& draft) {
  CoarseMesh& mesh = draft.mesh;
  std::vector<std::tuple<Key, unsigned, int>> faces;
  faces.reserve(mesh.cells.size() * 2 * mesh.dim);
  for (unsigned c = 0; c < mesh.cells.size(); ++c) {
    for (int f = 0; f < 2 * mesh.dim; ++f) {
      faces.emplace_back(key_of(face_cycle(mesh.dim, mesh.cells[c], f)), c, f);
    }
  }
  std::sort(faces.begin(), faces.end());
  for (std::size_t i = 1; i < faces.size(); ++i) {
    const auto& [key, cell, face] = faces[i];
    const auto& [other_key, other, other_face] = faces[i - 1];
    if (key != other_key) continue;
    const bool taken = mesh.cells[other].patches[other_face] < 0;
    if (taken || !are_opposite(face_cycle(mesh.dim, mesh.cells[cell], face),
                               face_cycle(mesh.dim, mesh.cells[other], other_face))) {
      throw InputError(
          draft.origin_of(cell),
          fmt::format("two cells overlap at their common face near {}: the mesh is folded or "
                      "inverted there, or has a cell twice. Mesh the geometry again.",
                      to_text(position(mesh, {cell, face_center(mesh.dim, face)}), mesh.dim)));
    }
    count_interior_face(mesh, cell, face);
    mesh.cells[cell].patches[face] = mesh.cells[other].patches[other_face] = -1;
    draft.neighbours.push_back({cell, other});
  }
  for (const MeshGroup& group : mesh.groups) {
    if (group.interior_faces == 0) continue;
    mesh.warnings.push_back(fmt::format(
        "{}: {} has {} between two cells, as at {}. Interior faces are dropped: they are no wall, "
        "and no condition or goal applies to them. {}",
        draft.origin.text(), label_of(group), counted(group.interior_faces, "interior face"),
        to_text(group.interior_place, mesh.dim), interior_remedy));
  }
}

std::optional<unsigned> find_tangled_cell(const CoarseMesh& mesh) {
  std::map<int, ChartSampler> samplers;
  for (unsigned c = 0; c < mesh.cells.size(); ++c) {
    const CoarseCell& cell = mesh.cells[c];
    auto sampler = samplers.find(cell.chart_degree);
    if (sampler == samplers.end()) {
      // The determinant has degree dim * degree - 1, but of a high degree it uses little.
      const int degree = std::min(mesh.dim * cell.chart_degree - 1, cell.chart_degree + 3);
      sampler =
          samplers.try_emplace(cell.chart_degree, mesh.dim, node_grid(mesh.dim, degree)).first;
    }
    const double shortest = Box(cell.chart).tolerance(1e-12);
    for (const Frame& frame : sampler->second.frames(cell)) {
      double lengths = 1;
      for (int d = 0; d < mesh.dim; ++d) {
        if (!(norm(frame.tangents[d]) > shortest)) return c;
        lengths *= norm(frame.tangents[d]);
      }
      if (!(frame.determinant() > 1e-8 * lengths)) return c;
    }
  }
  return std::nullopt;
}

}  // namespace slabflow::problem::mesh
