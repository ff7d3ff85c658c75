#pragma once

#include <string>
#include <vector>

#include "slabflow/problem/problem.h"

// From a CSV file to a table. Every function throws InputError.
namespace slabflow::problem::table {

constexpr std::size_t most_rows = 2000000;
constexpr std::size_t most_bytes = 200000000;

/// What a case says of a table.
struct TableFile {
  enum class DecimalMark { automatic, point, comma };
  std::string name;
  /// One that can be opened as it is.
  std::string path;
  /// Empty for all.
  std::vector<std::string> columns{};
  Origin columns_origin{};
  bool is_step = false;
  DecimalMark decimal_mark = DecimalMark::automatic;
};

/// The FileReader for tables on disk. It refuses a file that is too large without reading it.
std::string read_table_bytes(const std::string& path, const Origin& origin);

/// `bytes` are those of the file.
NamedTable read_table(const TableFile& file, const std::string& bytes);

/// The numbers of a file.
struct Columns {
  /// Those of the arguments, then that of the value.
  std::vector<std::string> headings;
  std::vector<std::vector<double>> numbers;
  std::vector<int> lines;
};

/// Refuses repeated arguments and gaps.
std::shared_ptr<const formula::Table> on_grid(const Columns& columns, const TableFile& file);

/// The same for equal tables, on every machine, however their files are written.
std::string content_hash(const formula::Table& table);

}  // namespace slabflow::problem::table
