#include "slabflow/mesh/counterpart.h"

#include <algorithm>

namespace slabflow {

std::optional<std::uint32_t> tree_on(const Forest& forest, unsigned whole_cell) {
  const std::vector<unsigned>& cells = forest.coarse().whole_cells;
  if (cells.empty()) return forest.tree(whole_cell);
  const auto found = std::lower_bound(cells.begin(), cells.end(), whole_cell);
  if (found == cells.end() || *found != whole_cell) return {};
  return forest.tree(found - cells.begin());
}

std::optional<CellKey> counterpart(CellKey cell, const Forest& from, const Forest& to) {
  const std::vector<unsigned>& whole_cells = from.coarse().whole_cells;
  const unsigned own = from.coarse_cell(cell.tree);
  const auto tree = tree_on(to, whole_cells.empty() ? own : whole_cells[own]);
  if (!tree) return {};
  cell.tree = *tree;
  return cell;
}

}  // namespace slabflow
