#include "slabflow/problem/table/numbers.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "slabflow/problem/case/text.h"

namespace slabflow::problem::table {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::size_t longest_number = 400;

bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::optional<double> plain_number(std::string_view text) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

/// Whether one to three digits, of which the first is no zero, are followed by groups of three.
bool is_grouped(std::string_view whole, char mark) {
  const std::size_t first = whole.find(mark);
  if (first < 1 || first > 3 || whole[0] == '0' || (whole.size() - first) % 4 != 0) return false;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    const bool is_gap = i >= first && (i - first) % 4 == 0;
    if (is_gap ? whole[i] != mark : !is_digit(whole[i])) return false;
  }
  return true;
}

std::optional<double> reading(std::string text, char decimal_mark, char other_mark) {
  const std::size_t start = text[0] == '-' ? 1 : 0;
  const std::size_t end = std::min(text.size(), text.find_first_of({decimal_mark, 'e'}));
  const std::string whole = text.substr(start, end - start);
  if (const std::size_t gap = whole.find_first_of({other_mark, ' ', '\''}); gap != npos) {
    if (!is_grouped(whole, whole[gap]) || text.find('e') != npos) return std::nullopt;
    const auto last = text.begin() + static_cast<std::ptrdiff_t>(end);
    text.erase(std::remove(text.begin(), last, whole[gap]), last);
  }
  if (text.find(other_mark) != npos) return std::nullopt;
  std::replace(text.begin(), text.end(), decimal_mark, '.');
  return plain_number(text);
}

}  // namespace

Readings readings_of(std::string_view cell) {
  if (cell.empty() || cell.size() > longest_number) return {};
  // Most cells are plain, and cannot be read as thousands.
  if (const std::optional<double> value = plain_number(cell)) {
    const std::size_t point = cell.find('.');
    if (point == npos) return {value, value};
    if (point + 4 != cell.size()) return {value, std::nullopt};
  }
  const bool is_ascii =
      std::all_of(cell.begin(), cell.end(), [](char c) { return c > ' ' && c <= '~'; });
  std::string text = is_ascii ? std::string(cell) : case_file::plain(cell);
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.erase(0, 1);
  if (text.empty()) return {};
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == 'E' || c == 'D' || c == 'd'; }, 'e');
  return {reading(text, '.', ','), reading(text, ',', '.')};
}

bool is_number(std::string_view cell) {
  const Readings readings = readings_of(cell);
  return readings.by_point || readings.by_comma;
}

bool starts_like_number(std::string_view cell) {
  if (is_number(cell)) return true;
  const std::size_t first = cell.find_first_not_of("+-.,<>");
  if (first == npos || !is_digit(cell[first])) return false;
  const std::size_t after = cell.find_first_not_of("0123456789", first);
  return after == npos || cell[after] != '/' ||
         (after + 1 < cell.size() && is_digit(cell[after + 1]));
}

}  // namespace slabflow::problem::table
