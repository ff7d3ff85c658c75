#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <utility>

#include "slabflow/formula/table.h"
#include "slabflow/problem/table/table_file.h"
#include "slabflow/support/assertion.h"

namespace slabflow::problem::table {
namespace {

using Axes = std::vector<formula::Table::Axis>;

/// Numbers that differ by rounding alone, as 0.3 and 0.1 + 0.2 do, are one knot: the least.
std::vector<double> knots_of(std::vector<double> numbers) {
  constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
  std::sort(numbers.begin(), numbers.end());
  std::vector<double> knots;
  for (const double number : numbers)
    if (knots.empty() || number - knots.back() > rounding * std::abs(number))
      knots.push_back(number);
  return knots;
}

/// The points of a grid are numbered with the first argument fastest. Three axes of the most rows
/// still fit.
using Position = std::uint64_t;

Position position_of(const Axes& axes, const Columns& columns, std::size_t row) {
  Position position = 0;
  for (std::size_t a = axes.size(); a-- > 0;) {
    const std::vector<double>& knots = axes[a].knots;
    const auto after = std::upper_bound(knots.begin(), knots.end(), columns.numbers[a][row]);
    position = position * knots.size() + (after - knots.begin() - 1);
  }
  return position;
}

std::string to_text(Position position, const Axes& axes, const Columns& columns) {
  std::vector<std::string> parts;
  for (std::size_t a = 0; a < axes.size(); ++a) {
    const std::vector<double>& knots = axes[a].knots;
    parts.push_back(fmt::format("{} = {}", columns.headings[a], knots[position % knots.size()]));
    position /= knots.size();
  }
  return fmt::to_string(fmt::join(parts, ", "));
}

}  // namespace

std::shared_ptr<const formula::Table> on_grid(const Columns& columns, const TableFile& file) {
  SLABFLOW_ASSERT(!columns.lines.empty() && columns.lines.size() <= most_rows);
  Axes axes;
  std::vector<std::size_t> sizes;
  Position points = 1;
  for (std::size_t a = 0; a + 1 < columns.numbers.size(); ++a) {
    axes.push_back({knots_of(columns.numbers[a]), file.is_step});
    points *= sizes.emplace_back(axes.back().knots.size());
  }
  std::vector<std::pair<Position, std::size_t>> rows;
  for (std::size_t row = 0; row < columns.lines.size(); ++row)
    rows.emplace_back(position_of(axes, columns, row), row);
  std::sort(rows.begin(), rows.end());

  const auto repeat = std::adjacent_find(rows.begin(), rows.end(),
                                         [](auto a, auto b) { return a.first == b.first; });
  if (repeat != rows.end()) {
    throw InputError(
        {file.path, columns.lines[(repeat + 1)->second]},
        fmt::format("{} is repeated: line {} has it too. Keep one of the two rows{}.",
                    to_text(repeat->first, axes, columns), columns.lines[repeat->second],
                    file.is_step ? "" : "; for jumps, set Interpolation = step"));
  }
  std::vector<double> values;
  while (values.size() < rows.size() && rows[values.size()].first == values.size())
    values.push_back(columns.numbers.back()[rows[values.size()].second]);
  if (values.size() < points) {
    const std::size_t neighbour = rows[std::min(values.size(), rows.size() - 1)].second;
    throw InputError(
        {file.path, columns.lines[neighbour]},
        fmt::format("the grid has a gap next to this row: {} is missing. The arguments take {} "
                    "values, which needs {} rows, not {}. Add the missing rows, or if a column is "
                    "no argument, choose the others with Table {}/Columns.",
                    to_text(values.size(), axes, columns), fmt::join(sizes, " by "), points,
                    rows.size(), file.name));
  }
  return std::make_shared<const formula::Table>(std::move(axes), std::move(values));
}

/// FNV-1a over the numbers' bits.
std::string content_hash(const formula::Table& table) {
  std::uint64_t hash = 0xCBF29CE484222325;
  const auto add = [&](const std::vector<double>& numbers) {
    for (const double number : numbers) {
      const double unsigned_zero = number + 0.0;
      std::uint64_t bits = 0;
      std::memcpy(&bits, &unsigned_zero, sizeof bits);
      for (int shift = 0; shift < 64; shift += 8)
        hash = (hash ^ (bits >> shift & 0xFF)) * 0x100000001B3;
    }
  };
  for (int a = 0; a < table.arguments(); ++a) {
    add({static_cast<double>(table.axis(a).knots.size())});
    add(table.axis(a).knots);
  }
  add(table.values());
  return fmt::format("content {:016x}", hash);
}

}  // namespace slabflow::problem::table
