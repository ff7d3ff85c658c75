#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "slabflow/adapt/records.h"
#include "slabflow/output/summary.h"

namespace slabflow::output {

struct Checkpoint {
  /// As in problem::Case.
  std::map<std::string, std::string> identity;
  adapt::LoopState state;
  RunFigures figures;
};

/// The number and checksum of the cell records of all ranks.
struct CellTotals {
  std::uint64_t count = 0;
  std::uint32_t checksum = 0;
};

/// All of a checkpoint but its cells, as the text that doc/output.md describes.
std::string format_header(const Checkpoint& checkpoint, const CellTotals& totals);

/// Throws std::logic_error or std::bad_optional_access if the text is no header.
std::pair<Checkpoint, CellTotals> parse_header(std::string_view text);

}  // namespace slabflow::output
