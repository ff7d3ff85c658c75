#include "slabflow/problem/table/layout.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <utility>

#include "slabflow/problem/case/text.h"
#include "slabflow/problem/table/numbers.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::problem::table {
namespace {

using case_file::excerpt;
using Indices = std::vector<std::size_t>;
using Place = std::vector<Row>::const_iterator;

Indices numeric_columns(const Row& row) {
  Indices columns;
  for (std::size_t i = 0; i < row.cells.size() && !row.is_comment; ++i)
    if (is_number(row[i])) columns.push_back(i);
  return columns;
}

/// The first row with numbers in the columns in which most rows have them. The details above a
/// table hold numbers too, but fewer, or elsewhere.
Place first_typical_row(const std::vector<Row>& rows) {
  std::map<Indices, std::pair<int, Place>> kinds;
  auto best = rows.end();
  std::pair<bool, int> best_merit;
  for (auto row = rows.begin(); row != rows.end(); ++row) {
    const Indices columns = numeric_columns(*row);
    if (columns.empty()) continue;
    auto& [count, first] = kinds.try_emplace(columns, 0, row).first->second;
    const std::pair merit(columns.size() > 1, ++count);
    if (merit < best_merit) continue;
    best_merit = merit;
    best = first;
  }
  return best;
}

std::size_t filled_cells(const Row& row) {
  return row.cells.size() - std::count(row.cells.begin(), row.cells.end(), "");
}

/// Whether it has words above two of these columns, and a number above none.
bool can_head(const Row& row, const Indices& columns) {
  std::size_t words = 0;
  for (const std::size_t column : columns) {
    if (is_number(row[column])) return false;
    if (!row[column].empty()) ++words;
  }
  return words >= std::min<std::size_t>(2, columns.size());
}

/// In lower case, without spaces, and with one kind of bracket.
std::string normalised(std::string_view heading) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 7> replacements{
      {{" ", ""},
       {"[", "("},
       {"]", ")"},
       {"\uFF08", "("},
       {"\uFF09", ")"},
       {"\uFF3B", "("},
       {"\uFF3D", ")"}}};
  std::string text = case_file::folded(heading);
  for (const auto& [from, to] : replacements)
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos;)
      text.replace(at, from.size(), to);
  return text;
}

/// Of "time (s)", "time / s", "time, s" and "time in s".
std::string without_unit(std::string_view heading) {
  const std::string text = case_file::folded(heading);
  const std::string name = normalised(text.substr(0, text.rfind(" in ")));
  return name.substr(0, name.find_first_of("(/,"));
}

/// The cells that the name stands for: as they are, or else without their unit.
Indices matches(const std::string& name, const Row& row) {
  const std::string wanted = normalised(name);
  Indices found;
  for (const auto form : {normalised, without_unit}) {
    for (std::size_t i = 0; i < row.cells.size(); ++i)
      if (form(row[i]) == wanted) found.push_back(i);
    if (!found.empty()) break;
  }
  return found;
}

class LayoutFinder {
 public:
  LayoutFinder(const std::vector<Row>& rows, const TableFile& file)
      : rows_(rows), file_(file), typical_(first_typical_row(rows)) {
    if (typical_ == rows.end()) refuse_lack_of_numbers();
    numeric_ = numeric_columns(*typical_);
  }

  Layout find(char separator) {
    // The nearest row of words, and those just above it: groups, names and units.
    auto end = typical_;
    while (end != rows_.begin() && !can_head(*(end - 1), numeric_)) --end;
    auto heading = end;
    while (heading != rows_.begin() && can_head(*(heading - 1), numeric_) &&
           (heading == end || ((heading - 1)->line + 1 == heading->line &&
                               filled_cells(*(heading - 1)) >= filled_cells(*heading))))
      --heading;
    if (const auto named = row_of_names(); named != rows_.end()) {
      heading = named;
      end = std::max(end, named + 1);
    }

    layout_.width = typical_->cells.size();
    if (heading != end) {
      for (const std::string_view cell : heading->cells)
        layout_.heading.push_back(case_file::plain(cell));
      layout_.last_line_above = (end - 1)->line;
      if (separator == spaces) check_words(*heading);
      layout_.width = heading->cells.size();
      first_ = end;
    } else {
      // Without a heading, only rows that hold no number at all can be titles.
      first_ = std::find_if(rows_.begin(), typical_,
                            [](const Row& row) { return !numeric_columns(row).empty(); });
      layout_.last_line_above = first_->line - 1;
    }
    heading_origin_ = {file_.path, heading != end ? heading->line : first_->line};
    if (file_.columns.empty()) {
      choose_all();
    } else {
      for (const std::string& name : file_.columns) choose(name, heading != end ? *heading : Row());
    }
    refuse_lost_rows(heading, end);
    return layout_;
  }

 private:
  [[noreturn]] void refuse_lack_of_numbers() const {
    if (rows_.empty()) {
      throw InputError({file_.path, 1}, "the table's file is empty. Copy or export it again.");
    }
    const Row& last = rows_.back();
    throw InputError({file_.path, last.line},
                     fmt::format("the table has no row of plain numbers; this one reads {}. Give a "
                                 "heading and rows below it, with units in the heading only.",
                                 excerpt(fmt::to_string(fmt::join(last.cells, " | ")))));
  }

  /// The last row above the numbers that has all the names of Columns.
  Place row_of_names() const {
    for (auto row = typical_; row != rows_.begin() && !file_.columns.empty();) {
      --row;
      if (std::all_of(file_.columns.begin(), file_.columns.end(),
                      [&](const std::string& name) { return !matches(name, *row).empty(); }))
        return row;
    }
    return rows_.end();
  }

  void check_words(const Row& heading) const {
    if (heading.cells.size() == typical_->cells.size()) return;
    throw InputError(
        {file_.path, heading.line},
        fmt::format("spaces separate the columns, but the heading has {} and line {} has {}. Put "
                    "headings of several words in quotes, or separate with commas or tabs.",
                    counted(heading.cells.size(), "word"), typical_->line,
                    counted(typical_->cells.size(), "cell")));
  }

  /// A row of words between numbers is no heading, or those above it would be dropped in silence.
  void refuse_lost_rows(Place heading, Place end) const {
    if (heading == end || heading == rows_.begin()) return;
    const Row& above = *(heading - 1);
    const auto has_number = [&](std::size_t column) { return is_number(above[column]); };
    if (above.is_comment ||
        !std::all_of(layout_.columns.begin(), layout_.columns.end(), has_number))
      return;
    throw InputError(
        {file_.path, above.line},
        fmt::format("this row of numbers stands above the heading on line {}. Keep one "
                    "table in the file, or start this line with '#'.",
                    heading->line));
  }

  std::string known_headings() const {
    std::vector<std::string> names;
    for (const std::string& name : layout_.heading)
      if (!name.empty() && names.size() < 20) names.push_back(excerpt(name));
    return names.empty() ? "no heading" : fmt::format("the headings {}", fmt::join(names, ", "));
  }

  void choose(const std::string& name, const Row& heading) {
    Indices found = matches(name, heading);
    const std::optional<std::int64_t> number = parse_integer(name);
    if (found.empty() && number && *number >= 1 && *number <= static_cast<int>(layout_.width))
      found = {static_cast<std::size_t>(*number - 1)};
    const auto refuse = [&](const std::string& cause, const std::string& remedy) {
      throw InputError(
          file_.columns_origin,
          fmt::format("Table {}/Columns names {}, {}: {} has {}.{}", file_.name, excerpt(name),
                      cause, heading_origin_.text(), known_headings(), remedy));
    };
    if (found.empty()) {
      const std::string near = case_file::suggestion(name, layout_.heading);
      refuse("which is no column",
             near.empty() ? " Give a heading, or a column's number from 1 on." : near);
    }
    if (found.size() > 1)
      refuse("which fits several columns", " Give it with its unit, or give the column's number.");
    if (std::count(layout_.columns.begin(), layout_.columns.end(), found[0]) > 0)
      refuse("a column that it has named before", " Name each column once.");
    layout_.columns.push_back(found[0]);
  }

  bool holds_numbers(std::size_t column) const {
    return std::any_of(first_, rows_.end(), [&](const Row& row) {
      return !row.is_comment && starts_like_number(row[column]);
    });
  }

  /// As pandas and R write one before the data, without a heading.
  bool counts_rows(std::size_t column) const {
    std::optional<std::int64_t> last;
    return std::all_of(first_, rows_.end(), [&](const Row& row) {
      const auto before = std::exchange(last, parse_integer(row[column]));
      return last && (before ? *last == *before + 1 : *last <= 1);
    });
  }

  void choose_all() {
    Indices& columns = layout_.columns;
    constexpr std::size_t most_looked_at = 100;
    for (std::size_t i = 0; i < std::min(layout_.width, most_looked_at); ++i) {
      const bool has_name = !layout_.heading.empty() && !layout_.heading[i].empty();
      const bool is_index =
          i == 0 && !layout_.heading.empty() && layout_.width > 2 && counts_rows(0);
      if (has_name || (holds_numbers(i) && !is_index)) columns.push_back(i);
    }
    // Remarks after the numbers cannot be the value.
    while (columns.size() > 2 && !holds_numbers(columns.back())) columns.pop_back();
    if (columns.size() >= 2 && columns.size() <= 4) return;
    throw InputError(
        heading_origin_,
        fmt::format("the table has {}, with {}, and needs one to three arguments and then the "
                    "value. {}",
                    counted(columns.size(), "column"), known_headings(),
                    columns.size() < 2
                        ? "Add a column, and separate them with commas, semicolons or tabs."
                        : fmt::format("Choose them with Table {}/Columns. A map needs one row for "
                                      "each point.",
                                      file_.name)));
  }

  const std::vector<Row>& rows_;
  const TableFile& file_;
  Place typical_;
  Indices numeric_;
  /// The first row below the heading.
  Place first_;
  Origin heading_origin_;
  Layout layout_;
};

}  // namespace

std::string Layout::name_of(std::size_t column) const {
  const bool has_name = column < heading.size() && !heading[column].empty();
  return has_name ? heading[column] : fmt::format("column {}", column + 1);
}

Layout layout_of(const std::vector<Row>& rows, char separator, const TableFile& file) {
  return LayoutFinder(rows, file).find(separator);
}

}  // namespace slabflow::problem::table
