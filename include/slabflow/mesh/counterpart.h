#pragma once

#include <cstdint>
#include <optional>

#include "slabflow/mesh/forest.h"

/// A forest may grow on a part of the coarse mesh, as the flow's does beside a solid. Its trees are
/// then some of the whole mesh's, under other numbers.
namespace slabflow {

/// The tree on a coarse cell of the whole mesh; empty if the forest lacks that cell.
std::optional<std::uint32_t> tree_on(const Forest& forest, unsigned whole_cell);

/// The same cell in another forest, if that has it.
std::optional<CellKey> counterpart(CellKey cell, const Forest& from, const Forest& to);

}  // namespace slabflow
