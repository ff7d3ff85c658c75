#include "slabflow/cli/text_columns.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "slabflow/support/assertion.h"

namespace slabflow::cli {

std::size_t display_width(std::string_view text) {
  // No character is wider than its bytes, so the padding tells how much narrower the text is.
  const std::size_t padding = fmt::format("{:<{}}", text, text.size()).size() - text.size();
  return text.size() - padding;
}

std::string aligned(const output::Table& table) {
  SLABFLOW_ASSERT(!table.empty());
  std::vector<std::string> lines(table.size());
  for (std::size_t column = 0; column < table.front().size(); ++column) {
    std::size_t width = 0;
    for (std::size_t row = 1; row < table.size(); ++row)
      width = std::max(width, display_width(table[row].at(column)));
    if (width == 0) continue;
    width = std::max(width, display_width(table.front()[column]));
    for (std::size_t row = 0; row < table.size(); ++row)
      lines[row] += fmt::format("{:<{}}  ", table[row][column], width);
  }
  for (std::string& line : lines) line.erase(line.find_last_not_of(' ') + 1);
  return fmt::format("{}", fmt::join(lines, "\n"));
}

}  // namespace slabflow::cli
