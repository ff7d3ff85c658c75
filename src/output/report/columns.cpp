#include "slabflow/output/report/columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "slabflow/support/errors.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::output::report {
namespace {

InputError damaged(const std::string& file, std::size_t line, const std::string& cause) {
  return {{file, static_cast<int>(line)}, cause + "; the file is damaged, so run the case again"};
}

}  // namespace

Columns::Columns(const std::filesystem::path& file) : file_(file.string()), lines_(read_csv(file)) {
  if (lines_.empty()) throw damaged(file_, 1, "the header is missing");
  for (std::size_t line = 1; line < lines_.size(); ++line)
    if (lines_[line].size() != header().size())
      throw damaged(file_, line + 1,
                    fmt::format("the row has {} cells, but the header has {}", lines_[line].size(),
                                header().size()));
}

bool Columns::has(std::string_view name) const {
  return std::find(header().begin(), header().end(), name) != header().end();
}

std::size_t Columns::column(std::string_view name) const {
  if (!has(name)) throw damaged(file_, 1, fmt::format("the column '{}' is missing", name));
  return std::find(header().begin(), header().end(), name) - header().begin();
}

double Columns::number(std::size_t row, std::size_t column) const {
  const std::string& cell = text(row, column);
  if (cell.empty()) return std::numeric_limits<double>::quiet_NaN();
  const std::optional<double> value = parse_number(cell);
  if (!value)
    throw damaged(file_, row + 2,
                  fmt::format("'{:.40}' in column '{:.40}' is no number", cell, header()[column]));
  return *value;
}

std::vector<double> Columns::numbers(std::size_t column) const {
  std::vector<double> values(rows());
  for (std::size_t row = 0; row < rows(); ++row) values[row] = number(row, column);
  return values;
}

}  // namespace slabflow::output::report
