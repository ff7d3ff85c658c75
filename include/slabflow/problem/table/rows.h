#pragma once

#include <string>
#include <string_view>
#include <vector>

// From the text of a CSV file to rows of cells.
namespace slabflow::problem::table {

/// Stands for any run of spaces and tabs.
constexpr char spaces = ' ';

struct Row {
  int line = 0;
  /// Trimmed and unquoted, without the empty ones at the end. They point into the text.
  std::vector<std::string_view> cells;
  /// Whether it starts with #, % or //, which is dropped. A heading may be written so.
  bool is_comment = false;

  /// Empty beyond the last.
  std::string_view operator[](std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
};

/// Reads the rows that are not empty. A quoted cell may hold separators and line ends.
class RowReader {
 public:
  RowReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  /// False at the end of the text.
  bool next(Row& row);

 private:
  bool separates(char c) const { return c == separator_ || (separator_ == spaces && c == '\t'); }
  void skip_padding();
  bool skip_comment_mark();
  std::size_t quoted_length() const;
  std::size_t plain_length() const;
  std::string_view cell();

  std::string_view rest_;
  char separator_;
  int line_ = 1;
};

/// As many as it takes to tell the layout of a file.
std::vector<Row> first_rows(std::string_view text, char separator);

/// The separator that makes the most numbers of the first rows.
char separator_of(std::string_view text);

}  // namespace slabflow::problem::table
