#pragma once

#include <string>
#include <vector>

#include "slabflow/problem/table/rows.h"
#include "slabflow/problem/table/table_file.h"

namespace slabflow::problem::table {

/// Where a file has its table.
struct Layout {
  /// Empty if the file starts with its numbers.
  std::vector<std::string> heading;
  /// Titles, details and units end on this line.
  int last_line_above = 0;
  /// No row has a number in a later column.
  std::size_t width = 0;
  /// Those of the arguments, then that of the value.
  std::vector<std::size_t> columns;

  /// Its heading, or else its number.
  std::string name_of(std::size_t column) const;
};

/// Of a file that starts with these rows. Throws InputError.
Layout layout_of(const std::vector<Row>& rows, char separator, const TableFile& file);

}  // namespace slabflow::problem::table
