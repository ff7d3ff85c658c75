#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "slabflow/mesh/cell_key.h"

namespace slabflow {

class Forest;

/// How the trees meet across the periodic sides, which deal.II's triangulation takes for
/// boundaries.
class Seam {
 public:
  /// A point or an interval along one axis of a tree, in units of the deepest cells.
  struct Stretch {
    static constexpr std::int32_t whole = 1 << 28;

    std::int32_t start = 0;
    std::int32_t length = 0;
    /// Of a node within an interval: its number counted from the middle, which a mirror negates.
    std::int32_t node = 0;

    Stretch mirrored() const { return {whole - start - length, length, -node}; }
  };
  /// A cell, or one of its vertices, edges, faces or nodes.
  using Piece = std::array<Stretch, 3>;
  /// Equal for the pieces that are one in the periodic domain.
  using Name = std::array<std::int32_t, 7>;

  explicit Seam(const Forest& forest);

  static Piece piece_of(const CellKey& cell);
  /// Its vertices, edges and faces.
  static std::vector<Piece> rim_of(const CellKey& cell);

  /// Empty unless the piece lies in the seam.
  std::optional<Name> name(std::uint32_t tree, const Piece& piece) const;
  bool touches(const CellKey& cell) const;
  /// The cells that must exist for faces across the seam to be at most one level from the leaves.
  /// They are sorted.
  std::vector<CellKey> balancing_cells(const std::vector<CellKey>& leaves) const;

 private:
  /// How a vertex, edge or face of a tree lies to the axes that it shares with all its images.
  struct Frame {
    /// The same for all images; -1 off the seam.
    int entity = -1;
    std::array<int, 2> axes{-1, -1};
    std::array<bool, 2> is_mirrored{};
  };
  struct TreeFace {
    std::uint32_t tree = 0;
    int face = 0;
  };

  const Frame& frame_of(const TreeFace& face) const;
  CellKey beyond(const CellKey& cell, int face, const TreeFace& opposite) const;

  int dim_;
  /// Of the trees that touch the seam. Digit d of the index, in base 3, says whether the entity is
  /// at the low end of axis d, along it, or at its high end.
  std::map<std::uint32_t, std::array<Frame, 27>> frames_;
  std::map<std::pair<std::uint32_t, int>, TreeFace> opposites_;
};

}  // namespace slabflow
