#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Tables as in RFC 4180. A cell that a spreadsheet would run as a formula is written with an
/// apostrophe in front, which reading takes off again; numbers such as -1 are written as they are.
namespace slabflow::output {

/// Rows of cells; the first row is the header.
using Table = std::vector<std::vector<std::string>>;

std::string format_csv(const Table& table);
Table parse_csv(std::string_view text);

void write_csv(const std::filesystem::path& path, const Table& table);
Table read_csv(const std::filesystem::path& path);

/// The shortest text that reads back to the same double, in any locale. Whole numbers below 1e16
/// have neither a point nor an exponent. Empty for a figure that is missing or not finite.
std::string format_number(std::optional<double> value);

}  // namespace slabflow::output
