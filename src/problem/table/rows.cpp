#include "slabflow/problem/table/rows.h"

#include <algorithm>
#include <utility>

#include "slabflow/problem/case/text.h"
#include "slabflow/problem/table/numbers.h"

namespace slabflow::problem::table {
namespace {

constexpr auto npos = std::string_view::npos;
/// Bounds the work on a file that is no table.
constexpr std::size_t most_first_rows = 2000;
constexpr std::size_t most_first_cells = 200000;
constexpr std::size_t longest_quoted_cell = 1000;

bool is_visible(char c) { return c > ' ' && c <= '~'; }

std::string_view trimmed(std::string_view cell) {
  const bool is_bare = cell.empty() || (is_visible(cell.front()) && is_visible(cell.back()));
  return is_bare ? cell : case_file::trimmed(cell);
}

/// The cells that are numbers, then minus the others, in the rows that have both several cells and
/// a number.
std::pair<int, int> merit_of(char separator, std::string_view text) {
  std::pair<int, int> merit;
  for (const Row& row : first_rows(text, separator)) {
    const auto numbers = std::count_if(row.cells.begin(), row.cells.end(), is_number);
    if (row.is_comment || row.cells.size() < 2 || numbers == 0) continue;
    merit.first += static_cast<int>(numbers);
    merit.second -= static_cast<int>(row.cells.size() - numbers);
  }
  return merit;
}

}  // namespace

void RowReader::skip_padding() {
  while (!rest_.empty() && (rest_[0] == ' ' || (rest_[0] == '\t' && separator_ != '\t')))
    rest_.remove_prefix(1);
}

bool RowReader::skip_comment_mark() {
  const std::size_t length = rest_.substr(0, 2) == "//" ? 2 : rest_.find_first_not_of("#%");
  if (length == 0 || length == npos) return false;
  // A spreadsheet's errors, as #N/A, #DIV/0! and ####, are cells.
  const std::string_view cell = rest_.substr(0, plain_length());
  const bool is_error = cell.size() > 2 && cell[0] == '#' && cell.size() < rest_.size() &&
                        separator_ != spaces && rest_[cell.size()] == separator_ &&
                        cell.find_first_not_of("#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?") == npos;
  if (!is_error) rest_.remove_prefix(length);
  return !is_error;
}

/// With both quotes; zero unless a whole cell in quotes starts here.
std::size_t RowReader::quoted_length() const {
  if (rest_.empty() || rest_[0] != '"') return 0;
  const std::string_view near = rest_.substr(0, longest_quoted_cell);
  std::size_t close = near.find('"', 1);
  while (close != npos && near.substr(close, 2) == "\"\"") close = near.find('"', close + 2);
  if (close == npos) return 0;
  const std::size_t next =
      separator_ == spaces ? close + 1 : rest_.find_first_not_of(' ', close + 1);
  return next >= rest_.size() || rest_[next] == '\n' || separates(rest_[next]) ? close + 1 : 0;
}

std::size_t RowReader::plain_length() const {
  std::size_t length = 0;
  for (; length < rest_.size() && rest_[length] != '\n'; ++length) {
    if (!separates(rest_[length])) continue;
    // Between spaces, a unit in brackets stays with its heading.
    const std::string_view next = rest_.substr(length + 1, 1);
    if (separator_ != spaces || (next != "(" && next != "[")) break;
  }
  return length;
}

std::string_view RowReader::cell() {
  const std::size_t quoted = quoted_length();
  std::string_view content;
  if (quoted > 0) {
    content = rest_.substr(1, quoted - 2);
    line_ += static_cast<int>(std::count(content.begin(), content.end(), '\n'));
    rest_.remove_prefix(quoted);
    if (separator_ != spaces) skip_padding();
  } else {
    content = rest_.substr(0, plain_length());
    rest_.remove_prefix(content.size());
  }
  return trimmed(content);
}

bool RowReader::next(Row& row) {
  row.cells.clear();
  while (row.cells.empty() && !rest_.empty()) {
    row.line = line_;
    skip_padding();
    row.is_comment = skip_comment_mark();
    for (bool goes_on = true; goes_on;) {
      skip_padding();
      row.cells.push_back(cell());
      goes_on = !rest_.empty() && rest_[0] != '\n';
      rest_.remove_prefix(rest_.empty() ? 0 : 1);
    }
    ++line_;
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  }
  return !row.cells.empty();
}

std::vector<Row> first_rows(std::string_view text, char separator) {
  constexpr std::size_t most_bytes = 1 << 22;
  if (text.size() > most_bytes)
    text = text.substr(0, std::min(most_bytes, text.rfind('\n', most_bytes)));
  std::vector<Row> rows;
  RowReader reader(text, separator);
  std::size_t cells = 0;
  for (Row row; rows.size() < most_first_rows && cells < most_first_cells && reader.next(row);) {
    cells += row.cells.size();
    rows.push_back(row);
  }
  return rows;
}

char separator_of(std::string_view text) {
  char best = ',';
  std::pair<int, int> best_merit;
  // In a tie the earlier wins, since commas and spaces also stand inside numbers.
  for (const char separator : {'\t', ';', '|', ',', spaces}) {
    if (separator == spaces && best != ',') break;
    const std::pair<int, int> merit = merit_of(separator, text);
    if (merit > best_merit) {
      best = separator;
      best_merit = merit;
    }
  }
  return best;
}

}  // namespace slabflow::problem::table
