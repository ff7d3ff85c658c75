#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "slabflow/output/csv.h"

namespace slabflow::output::report {

/// A CSV file, read by column name. Whatever is amiss throws InputError with the file's name.
class Columns {
 public:
  explicit Columns(const std::filesystem::path& file);

  const std::vector<std::string>& header() const { return lines_.front(); }
  std::size_t rows() const { return lines_.size() - 1; }
  bool has(std::string_view name) const;
  std::size_t column(std::string_view name) const;

  const std::string& text(std::size_t row, std::size_t column) const {
    return lines_[row + 1][column];
  }
  /// NaN for an empty cell.
  double number(std::size_t row, std::size_t column) const;
  std::vector<double> numbers(std::size_t column) const;

 private:
  std::string file_;
  Table lines_;
};

}  // namespace slabflow::output::report
