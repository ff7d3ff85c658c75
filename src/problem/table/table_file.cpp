#include "slabflow/problem/table/table_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <optional>
#include <utility>

#include "slabflow/problem/case/text.h"
#include "slabflow/problem/table/layout.h"
#include "slabflow/problem/table/numbers.h"

namespace slabflow::problem::table {
namespace {

using case_file::excerpt;
using DecimalMark = TableFile::DecimalMark;

InputError too_large(const Origin& origin) {
  return {origin, fmt::format("the table is larger than the limit of {} million rows and {} MB. "
                              "Keep fewer rows, or average neighbouring ones.",
                              most_rows / 1000000, most_bytes / 1000000)};
}

/// Counts the lines that are not empty, in any encoding, far faster than they could be read.
void check_size(std::string_view bytes, const std::string& path) {
  constexpr std::size_t most_lines_above = 2000;
  std::size_t lines = 0;
  bool starts_line = true;
  for (const char byte : bytes) {
    const bool ends_line = byte == '\n' || byte == '\r';
    if (starts_line && !ends_line && byte != 0) ++lines;
    starts_line = ends_line || (starts_line && byte == 0);
  }
  if (bytes.size() > most_bytes || lines > most_rows + most_lines_above) throw too_large({path});
}

void refuse_other_format(std::string_view bytes, const std::string& path) {
  constexpr std::array<std::pair<std::string_view, const char*>, 5> formats{
      {{"PK\x03\x04", "a workbook or a zip archive"},
       {"\xD0\xCF\x11\xE0", "an Excel workbook"},
       {"\x1F\x8B", "compressed"},
       {"\x93NUMPY", "a NumPy array"},
       {"\x89HDF", "an HDF5 file"}}};
  for (const auto& [start, what] : formats) {
    if (bytes.substr(0, start.size()) != start) continue;
    throw InputError({path, 1},
                     fmt::format("the table's file is {}, not text. Save it as CSV.", what));
  }
}

/// Whether the row starts with a word for what a spreadsheet computes of the rows above.
bool is_summary(const Row& row) {
  constexpr std::array labels{"total",   "totals", "grand total", "subtotal",  "sum",     "mean",
                              "average", "median", "min",         "max",       "minimum", "maximum",
                              "count",   "summe",  "gesamt",      "mittelwert"};
  const std::string_view first = *std::find_if(row.cells.begin(), row.cells.end(),
                                               [](std::string_view cell) { return !cell.empty(); });
  if (std::isalpha(static_cast<unsigned char>(first[0])) == 0) return false;
  return std::count(labels.begin(), labels.end(),
                    case_file::folded(first.substr(0, first.find(':')))) > 0;
}

/// Gathers the numbers in both readings, since only the whole file tells its decimal mark.
class NumberReader {
 public:
  NumberReader(const TableFile& file, const Layout& layout, char separator)
      : file_(file), layout_(layout), separator_(separator), mark_(file.decimal_mark) {
    for (const std::size_t column : layout.columns)
      result_.headings.push_back(layout.name_of(column));
    result_.numbers.resize(layout.columns.size());
  }

  void add(const Row& row) {
    if (row.line <= layout_.last_line_above || row.is_comment || repeats_heading(row)) return;
    if (result_.lines.empty()) has_such_labels_ = is_summary(row);
    if (std::none_of(row.cells.begin(), row.cells.end(), starts_like_number) ||
        (!has_such_labels_ && is_summary(row))) {
      if (!words_) words_ = row;
      return;
    }
    // Words and totals may end a file, but not interrupt it.
    if (words_ && is_summary(*words_)) {
      throw InputError({file_.path, words_->line},
                       "this row sums up others, and more rows follow it. Remove it.");
    }
    if (words_) refuse_cell(*words_, 0);
    check_width(row);
    if (result_.lines.size() == most_rows) throw too_large({file_.path, row.line});
    for (std::size_t k = 0; k < layout_.columns.size(); ++k)
      result_.numbers[k].push_back(number(row, k));
    result_.lines.push_back(row.line);
  }

  Columns finish() {
    // Where commas separate the columns, or spaces, a point is a decimal one.
    const bool may_be_thousands = separator_ == ';' || separator_ == '\t';
    for (const Doubtful& cell : doubtful_) {
      if (mark_ == DecimalMark::comma) result_.numbers[cell.column][cell.row] = cell.by_comma;
      if (mark_ != DecimalMark::automatic || !(may_be_thousands || cell.has_comma)) continue;
      throw InputError(
          {file_.path, result_.lines[cell.row]},
          fmt::format("the number under {} is ambiguous: it may be {} or {}, and no other shows "
                      "which. Set Table {}/Decimal mark to point for the first, or to comma.",
                      excerpt(result_.headings[cell.column]),
                      result_.numbers[cell.column][cell.row], cell.by_comma, file_.name));
    }
    return std::move(result_);
  }

 private:
  /// Such as 1.234, which stands in the result as read with a decimal point.
  struct Doubtful {
    std::size_t column, row;
    double by_comma;
    bool has_comma;
  };

  /// As where a logger was restarted, or files were joined.
  bool repeats_heading(const Row& row) const {
    const std::vector<std::string>& heading = layout_.heading;
    return std::equal(heading.begin(), heading.end(), row.cells.begin(), row.cells.end());
  }

  void check_width(const Row& row) const {
    const bool is_short = separator_ == spaces && row.cells.size() < layout_.width;
    const auto extra =
        row.cells.begin() + static_cast<std::ptrdiff_t>(std::min(layout_.width, row.cells.size()));
    if (!is_short && std::none_of(extra, row.cells.end(), is_number)) return;
    throw InputError(
        {file_.path, row.line},
        fmt::format("this row has {} cells, but the table has {} columns. {}", row.cells.size(),
                    layout_.width,
                    separator_ == ','
                        ? "If a comma stands inside a number, separate the columns with "
                          "semicolons; otherwise give each column a heading."
                        : "Give each column a heading, and each row its numbers."));
  }

  [[noreturn]] void refuse_cell(const Row& row, std::size_t k) const {
    const std::string_view cell = row[layout_.columns[k]];
    const Origin origin{file_.path, row.line};
    const std::string heading = excerpt(result_.headings[k]);
    if (cell.empty()) {
      throw InputError(origin, fmt::format("the number under {} is missing. Fill it in, or remove "
                                           "the row.",
                                           heading));
    }
    const auto has_twice = [&](char mark) {
      return std::count(cell.begin(), cell.end(), mark) > 1;
    };
    const bool is_date =
        starts_like_number(cell) &&
        (has_twice('-') || has_twice('/') || has_twice('.') || cell.find(':') != cell.npos) &&
        cell.size() > 4 && cell[0] != '-';
    throw InputError(
        origin,
        fmt::format("{} under {} is not a finite number. {}", excerpt(cell), heading,
                    is_date ? fmt::format("For dates and clock times, add a column with the time "
                                          "since the start, and choose it with Table {}/Columns.",
                                          file_.name)
                            : fmt::format("Write a plain one, as in -1.5e-3, or remove the row, or "
                                          "choose other columns with Table {}/Columns.",
                                          file_.name)));
  }

  double number(const Row& row, std::size_t k) {
    const std::string_view cell = row[layout_.columns[k]];
    const auto [by_point, by_comma] = readings_of(cell);
    if (!by_point && !by_comma) refuse_cell(row, k);
    if (by_point && by_comma) {
      if (*by_point != *by_comma)
        doubtful_.push_back({k, result_.lines.size(), *by_comma, cell.find(',') != cell.npos});
      return *by_point;
    }
    const DecimalMark shown = by_point ? DecimalMark::point : DecimalMark::comma;
    if (mark_ == DecimalMark::automatic) {
      mark_ = shown;
      witness_ = fmt::format("{} on line {}", excerpt(cell), row.line);
    }
    if (mark_ != shown) {
      throw InputError(
          {file_.path, row.line},
          fmt::format("{} has a decimal {}, but {} says {}. Use one decimal mark.", excerpt(cell),
                      by_point ? "point" : "comma", witness_.empty() ? "Decimal mark" : witness_,
                      by_point ? "comma" : "point"));
    }
    return by_point ? *by_point : *by_comma;
  }

  const TableFile& file_;
  const Layout& layout_;
  char separator_;
  DecimalMark mark_;
  /// The cell that has shown the decimal mark.
  std::string witness_;
  std::vector<Doubtful> doubtful_;
  /// Whether the first row looks like a summary too, so that none is one.
  bool has_such_labels_ = false;
  /// The first row without data.
  std::optional<Row> words_;
  Columns result_;
};

}  // namespace

std::string read_table_bytes(const std::string& path, const Origin& origin) {
  std::error_code error;
  const bool is_file = std::filesystem::is_regular_file(path, error);
  std::ifstream stream;
  if (is_file) stream.open(path, std::ios::binary);
  const std::uintmax_t size = stream.is_open() ? std::filesystem::file_size(path, error) : 0;
  if (!stream.is_open() || error) {
    const std::string reason = is_file ? "it is not readable" : "it is not a regular file";
    throw InputError(origin, fmt::format("cannot open the table '{}': {}. Check the path, which is "
                                         "relative to the file that names it.",
                                         path, error ? error.message() : reason));
  }
  if (size > most_bytes) throw too_large({path});
  std::string bytes(size, '\0');
  stream.read(bytes.data(), static_cast<std::streamsize>(size));
  bytes.resize(stream.gcount());
  return bytes;
}

NamedTable read_table(const TableFile& file, const std::string& bytes) {
  refuse_other_format(bytes, file.path);
  check_size(bytes, file.path);
  const std::string text = case_file::decode(bytes);
  const char separator = separator_of(text);
  const Layout layout = layout_of(first_rows(text, separator), separator, file);
  NumberReader numbers(file, layout, separator);
  RowReader reader(text, separator);
  for (Row row; reader.next(row);) numbers.add(row);
  const Columns columns = numbers.finish();
  return {file.name, file.path, columns.headings, on_grid(columns, file)};
}

}  // namespace slabflow::problem::table
