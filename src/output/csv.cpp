#include "slabflow/output/csv.h"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "slabflow/output/files.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::output {
namespace {

/// Leading apostrophes are skipped, so that text which looks guarded already survives reading.
bool looks_like_formula(std::string_view cell) {
  const std::size_t first = cell.find_first_not_of("' ");
  if (first == std::string_view::npos) return false;
  cell.remove_prefix(first);
  if (std::string_view("=+-@\t\r").find(cell.front()) == std::string_view::npos) return false;
  return !parse_number(cell);
}

std::string format_cell(const std::string& cell) {
  std::string guarded = looks_like_formula(cell) ? "'" + cell : cell;
  // Spreadsheets in many locales also split at semicolons and tabs.
  if (guarded.find_first_of(",;\t\"\r\n") == std::string::npos) return guarded;
  std::string quoted = "\"";
  for (const char letter : guarded) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string without_guard(std::string cell) {
  if (!cell.empty() && cell.front() == '\'' && looks_like_formula(cell)) cell.erase(0, 1);
  return cell;
}

}  // namespace

std::string format_csv(const Table& table) {
  std::string text;
  for (const auto& row : table) {
    for (std::size_t i = 0; i < row.size(); ++i) text += (i > 0 ? "," : "") + format_cell(row[i]);
    text += '\n';
  }
  return text;
}

Table parse_csv(std::string_view text) {
  Table table;
  std::vector<std::string> row;
  std::string cell;
  const auto end_cell = [&] { row.push_back(without_guard(std::exchange(cell, {}))); };
  const auto end_row = [&] {
    if (row.empty() && cell.empty()) return;
    end_cell();
    table.push_back(std::exchange(row, {}));
  };

  bool in_quotes = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (in_quotes && text.substr(i, 2) == "\"\"") {
      cell += text[++i];
    } else if (letter == '"') {
      in_quotes = !in_quotes;
    } else if (!in_quotes && letter == ',') {
      end_cell();
    } else if (!in_quotes && (letter == '\n' || letter == '\r')) {
      end_row();
    } else {
      cell += letter;
    }
  }
  end_row();
  return table;
}

void write_csv(const std::filesystem::path& path, const Table& table) {
  write_file(path, format_csv(table));
}

Table read_csv(const std::filesystem::path& path) { return parse_csv(read_file(path)); }

std::string format_number(std::optional<double> value) {
  return value && std::isfinite(*value) ? fmt::format("{}", *value) : std::string();
}

}  // namespace slabflow::output
