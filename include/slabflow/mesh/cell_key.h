#pragma once

#include <cstdint>
#include <tuple>

#include "slabflow/basis/rule.h"

namespace slabflow {

/// A cell of a refinement tree. Keys sort in Morton order, a parent just before its first child.
struct CellKey {
  std::uint32_t tree = 0;
  std::uint16_t dim = 2;
  std::uint16_t level = 0;
  /// The child numbers from the root down, from the highest bits on.
  std::uint64_t path = 0;

  /// p4est's limits.
  static int deepest_level(int dim) { return dim == 2 ? 28 : 18; }

  int children() const { return 1 << dim; }
  int child_number(int at_level) const {
    return static_cast<int>(path >> (64 - dim * at_level)) & (children() - 1);
  }
  CellKey child(int number) const {
    const auto next = static_cast<std::uint16_t>(level + 1);
    return {tree, dim, next, path | std::uint64_t(number) << (64 - dim * next)};
  }
  CellKey ancestor(int at_level) const {
    return {tree, dim, static_cast<std::uint16_t>(at_level), path & ~below(at_level)};
  }
  CellKey parent() const { return ancestor(level - 1); }
  /// The bits that tell the descendants of a cell of that level apart.
  std::uint64_t below(int at_level) const { return ~std::uint64_t{0} >> (dim * at_level); }

  bool contains(const CellKey& other) const {
    return tree == other.tree && level <= other.level && (other.path & ~below(level)) == path;
  }

  /// Where the cell lies in its ancestor of that level.
  Place place(int in_level = 0) const {
    Place result{};
    for (int d = 0; d < dim; ++d) {
      std::uint64_t offset = 0;
      for (int l = in_level + 1; l <= level; ++l)
        offset = 2 * offset + (path >> (64 - dim * l + d) & 1);
      result[d] = {level - in_level, offset};
    }
    return result;
  }

  friend bool operator<(const CellKey& a, const CellKey& b) {
    return std::tie(a.tree, a.path, a.level) < std::tie(b.tree, b.path, b.level);
  }
  friend bool operator==(const CellKey& a, const CellKey& b) {
    return a.tree == b.tree && a.path == b.path && a.level == b.level;
  }
};

}  // namespace slabflow
