#include "slabflow/mesh/seam.h"

#include <algorithm>

#include "slabflow/mesh/forest.h"
#include "slabflow/support/assertion.h"

namespace slabflow {
namespace {

using problem::CoarseCell;
using Vertices = std::vector<unsigned>;

constexpr std::array<int, 4> powers_of_three{1, 3, 9, 27};

int digit(int index, int axis) { return index / powers_of_three[axis] % 3; }

/// The numbers in a cell of an entity's vertices, lexicographic.
std::vector<int> corners_of(int index, int dim) {
  std::vector<int> corners{0};
  for (int axis = 0; axis < dim; ++axis) {
    if (digit(index, axis) == 0) continue;
    std::vector<int> high = corners;
    for (int& corner : high) corner |= 1 << axis;
    if (digit(index, axis) == 2) corners.clear();
    corners.insert(corners.end(), high.begin(), high.end());
  }
  return corners;
}

Vertices sorted(Vertices vertices) {
  std::sort(vertices.begin(), vertices.end());
  return vertices;
}

/// For each vertex, edge and face of the seam, the maps of its vertices to those of its images.
using Images = std::map<Vertices, std::vector<std::map<unsigned, unsigned>>>;

Images find_images(const problem::CoarseMesh& coarse) {
  Images images;
  for (const problem::PeriodicPair& pair : coarse.periodic_pairs)
    for (const problem::PeriodicPair::Faces& faces : pair.faces)
      for (int index = 0; index < powers_of_three[coarse.dim]; ++index) {
        if (digit(index, faces.faces[0] / 2) != 2 * (faces.faces[0] % 2)) continue;
        Vertices here, there;
        std::map<unsigned, unsigned> forth, back;
        for (const int corner : corners_of(index, coarse.dim)) {
          here.push_back(coarse.cells[faces.cells[0]].vertices[corner]);
          there.push_back(coarse.cells[faces.cells[1]].vertices[faces.vertices[corner]]);
          forth[here.back()] = there.back();
          back[there.back()] = here.back();
        }
        images[sorted(here)].push_back(std::move(forth));
        images[sorted(there)].push_back(std::move(back));
      }
  return images;
}

struct Entity {
  int number = 0;
  /// Lexicographic, and in the same order as those of its images.
  Vertices vertices;
};

/// Gives all images of an entity its number and its order, unless it has been here before.
void spread(const Entity& entity, const Images& images, std::map<Vertices, Entity>& entities) {
  const Vertices key = sorted(entity.vertices);
  if (!entities.emplace(key, entity).second) return;
  for (const auto& map : images.at(key)) {
    Entity image = entity;
    for (unsigned& vertex : image.vertices) vertex = map.at(vertex);
    spread(image, images, entities);
  }
}

int corner_with(const CoarseCell& cell, unsigned vertex) {
  return static_cast<int>(std::find(cell.vertices.begin(), cell.vertices.end(), vertex) -
                          cell.vertices.begin());
}

}  // namespace

Seam::Seam(const Forest& forest) : dim_(forest.coarse().dim) {
  const problem::CoarseMesh& coarse = forest.coarse();
  const Images images = find_images(coarse);
  std::map<Vertices, Entity> entities;
  for (unsigned c = 0; c < coarse.cells.size(); ++c) {
    const CoarseCell& cell = coarse.cells[c];
    const auto is_in_seam = [&](unsigned vertex) { return images.count({vertex}) > 0; };
    if (std::none_of(cell.vertices.begin(), cell.vertices.begin() + (1 << dim_), is_in_seam))
      continue;
    for (int index = 0; index < powers_of_three[dim_]; ++index) {
      Vertices vertices;
      for (const int corner : corners_of(index, dim_)) vertices.push_back(cell.vertices[corner]);
      if (images.count(sorted(vertices)) == 0) continue;
      spread({static_cast<int>(entities.size()), vertices}, images, entities);
      const Entity& entity = entities.at(sorted(vertices));
      Frame& frame = frames_[forest.tree(c)][index];
      frame.entity = entity.number;
      const int origin = corner_with(cell, entity.vertices.front());
      for (std::size_t k = 0; std::size_t{1} << k < vertices.size(); ++k) {
        const int step = origin ^ corner_with(cell, entity.vertices[1 << k]);
        frame.axes[k] = step / 2;  // bit 1, 2, 4 to 0, 1, 2
        frame.is_mirrored[k] = (origin & step) != 0;
      }
    }
  }
  for (const problem::PeriodicPair& pair : coarse.periodic_pairs)
    for (const problem::PeriodicPair::Faces& faces : pair.faces)
      for (const int side : {0, 1})
        opposites_[{forest.tree(faces.cells[side]), faces.faces[side]}] = {
            forest.tree(faces.cells[1 - side]), faces.faces[1 - side]};
}

Seam::Piece Seam::piece_of(const CellKey& cell) {
  const Place place = cell.place();
  const std::int32_t length = Stretch::whole >> cell.level;
  Piece piece{};
  for (int axis = 0; axis < cell.dim; ++axis)
    piece[axis] = {static_cast<std::int32_t>(place[axis].offset) * length, length};
  return piece;
}

std::vector<Seam::Piece> Seam::rim_of(const CellKey& cell) {
  const Piece whole = piece_of(cell);
  const int count = powers_of_three[cell.dim];
  std::vector<Piece> pieces;
  for (int index = 0; index < count; ++index) {
    if (index == count / 2) continue;
    Piece& piece = pieces.emplace_back(whole);
    for (int axis = 0; axis < cell.dim; ++axis) {
      const int where = digit(index, axis);
      if (where != 1) piece[axis] = {whole[axis].start + where / 2 * whole[axis].length};
    }
  }
  return pieces;
}

std::optional<Seam::Name> Seam::name(std::uint32_t tree, const Piece& piece) const {
  const auto frames = frames_.find(tree);
  if (frames == frames_.end()) return {};
  int index = 0;
  for (int axis = 0; axis < dim_; ++axis) {
    const Stretch& stretch = piece[axis];
    const bool is_end = stretch.length == 0 && stretch.start % Stretch::whole == 0;
    index += powers_of_three[axis] * (is_end ? 2 * (stretch.start / Stretch::whole) : 1);
  }
  const Frame& frame = frames->second[index];
  if (frame.entity < 0) return {};
  Name name{frame.entity};
  for (int k = 0; k < 2 && frame.axes[k] >= 0; ++k) {
    const Stretch& own = piece[frame.axes[k]];
    const Stretch shared = frame.is_mirrored[k] ? own.mirrored() : own;
    name[1 + 3 * k] = shared.start;
    name[2 + 3 * k] = shared.length;
    name[3 + 3 * k] = shared.node;
  }
  return name;
}

bool Seam::touches(const CellKey& cell) const {
  if (frames_.count(cell.tree) == 0) return false;
  const Piece whole = piece_of(cell);
  for (int corner = 0; corner < 1 << dim_; ++corner) {
    Piece vertex{};
    for (int axis = 0; axis < dim_; ++axis)
      vertex[axis].start = whole[axis].start + (corner >> axis & 1) * whole[axis].length;
    if (name(cell.tree, vertex)) return true;
  }
  return false;
}

const Seam::Frame& Seam::frame_of(const TreeFace& face) const {
  const int centre = powers_of_three[dim_] / 2;
  return frames_.at(face.tree)[centre + (2 * (face.face % 2) - 1) * powers_of_three[face.face / 2]];
}

/// The cell of the same level on the other side of the face.
CellKey Seam::beyond(const CellKey& cell, int face, const TreeFace& opposite) const {
  const Frame& here = frame_of({cell.tree, face});
  const Frame& there = frame_of(opposite);
  SLABFLOW_ASSERT(here.entity >= 0 && here.entity == there.entity);
  CellKey result{opposite.tree, cell.dim};
  for (int level = 1; level <= cell.level; ++level) {
    int child = (opposite.face % 2) << opposite.face / 2;
    for (int k = 0; k + 1 < dim_; ++k) {
      const int half = cell.child_number(level) >> here.axes[k] & 1;
      child |= (here.is_mirrored[k] == there.is_mirrored[k] ? half : 1 - half) << there.axes[k];
    }
    result = result.child(child);
  }
  return result;
}

std::vector<CellKey> Seam::balancing_cells(const std::vector<CellKey>& leaves) const {
  std::vector<CellKey> cells;
  for (const CellKey& leaf : leaves) {
    if (leaf.level < 2 || frames_.count(leaf.tree) == 0) continue;
    const Piece piece = piece_of(leaf);
    for (int face = 0; face < 2 * dim_; ++face) {
      const Stretch& across = piece[face / 2];
      if ((face % 2 == 0 ? across : across.mirrored()).start != 0) continue;
      const auto opposite = opposites_.find({leaf.tree, face});
      if (opposite != opposites_.end())
        cells.push_back(beyond(leaf.parent(), face, opposite->second));
    }
  }
  std::sort(cells.begin(), cells.end());
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  return cells;
}

}  // namespace slabflow
