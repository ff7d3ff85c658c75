#include "slabflow/problem/case/text.h"

#include <algorithm>
#include <array>
#include <utility>

#include "slabflow/support/plain_text.h"
#include "slabflow/support/suggest.h"

namespace slabflow::problem::case_file {
namespace {

using std::string_view;
constexpr auto npos = string_view::npos;

constexpr std::array<string_view, 15> spaces = {" ",      "\t",     "\n",     "\r",     "\f",
                                                "\v",     "\u00A0", "\u2002", "\u2003", "\u2007",
                                                "\u2009", "\u200A", "\u200B", "\u202F", "\u3000"};
constexpr std::array<string_view, 5> minus_signs = {"\u2212", "\u2010", "\u2011", "\u2012",
                                                    "\u2013"};
constexpr std::array<std::pair<string_view, string_view>, 5> quotes = {
    {{"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}, {"\u2018", "\u2019"}, {"\u201E", "\u201C"}}};

bool starts_with(string_view text, string_view start) {
  return !text.empty() && text[0] == start[0] && text.substr(0, start.size()) == start;
}

bool ends_with(string_view text, string_view end) {
  return text.size() >= end.size() && text.substr(text.size() - end.size()) == end;
}

/// The length of the choice that starts `text`, or 0.
template <std::size_t n>
std::size_t leading(string_view text, const std::array<string_view, n>& choices) {
  for (const string_view choice : choices) {
    if (starts_with(text, choice)) return choice.size();
  }
  return 0;
}

std::size_t trailing_space(string_view text) {
  for (const string_view space : spaces) {
    if (ends_with(text, space)) return space.size();
  }
  return 0;
}

string_view without_leading_spaces(string_view text) {
  while (const std::size_t length = leading(text, spaces)) text.remove_prefix(length);
  return text;
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_word_character(char c) {
  return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
         static_cast<unsigned char>(c) >= 0x80;
}

std::vector<string_view> split_untrimmed(string_view text, char separator) {
  std::vector<string_view> parts;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '(') ++depth;
    if (text[i] == ')') --depth;
    if (text[i] == separator && depth == 0) {
      parts.push_back(text.substr(start, i - start));
      start = i + 1;
    }
  }
  parts.push_back(text.substr(start));
  return parts;
}

bool ends_in_whole_number(string_view text) {
  const std::size_t before = text.find_last_not_of("0123456789");
  if (before == npos) return !text.empty();
  if (before + 1 == text.size() || text[before] == '.' || is_word_character(text[before])) {
    return false;
  }
  const bool is_exponent = before >= 2 && (text[before] == '-' || text[before] == '+') &&
                           string_view("eEdD").find(text[before - 1]) != npos;
  return !is_exponent;
}

bool starts_with_whole_number(string_view text) {
  const std::size_t after = text.find_first_not_of("0123456789");
  return after == npos ? !text.empty() : after > 0 && text[after] != '.';
}

}  // namespace

string_view trimmed(string_view text) {
  text = without_leading_spaces(text);
  while (const std::size_t length = trailing_space(text)) text.remove_suffix(length);
  return text;
}

std::string plain(string_view text) {
  text = trimmed(text);
  std::string result;
  while (!text.empty()) {
    if (leading(text, spaces) > 0) {
      result += ' ';
      text = without_leading_spaces(text);
    } else {
      const std::size_t minus = leading(text, minus_signs);
      result += minus > 0 ? '-' : text[0];
      text.remove_prefix(std::max<std::size_t>(minus, 1));
    }
  }
  return result;
}

std::string folded(string_view text) {
  std::string result = plain(text);
  char previous = 0;
  for (char& c : result) {
    const auto byte = static_cast<unsigned char>(c);
    const bool accented_capital = previous == '\xC3' && byte >= 0x80 && byte < 0x9F && byte != 0x97;
    if ((c >= 'A' && c <= 'Z') || accented_capital) c = static_cast<char>(byte + 0x20);
    previous = c;
  }
  return result;
}

std::size_t find_comment(string_view line) {
  const std::size_t hash = line.find('#');
  if (hash == npos) return npos;
  for (const auto& [open, close] : quotes) {
    const std::size_t start = line.substr(0, hash).find(open);
    if (start == npos) continue;
    const string_view before = line.substr(0, start);
    if (!ends_with(before, "=") && trailing_space(before) == 0) continue;
    // The closing quote is the first one that only a comment follows.
    for (auto end = line.find(close, start + open.size()); end != npos;
         end = line.find(close, end + 1)) {
      const string_view rest = without_leading_spaces(line.substr(end + close.size()));
      if (rest.empty()) return npos;
      if (rest[0] == '#') return line.size() - rest.size();
    }
  }
  return hash;
}

string_view unquoted(string_view text) {
  text = trimmed(text);
  for (const auto& [open, close] : quotes) {
    if (text.size() < open.size() + close.size()) continue;
    if (!starts_with(text, open) || !ends_with(text, close)) continue;
    const string_view inside = text.substr(open.size(), text.size() - open.size() - close.size());
    if (inside.find(close) == npos) return trimmed(inside);
  }
  return text;
}

std::string quoted_if_needed(const std::string& text) {
  if (text.find('#') == npos && !ends_with(text, "\\") && unquoted(text) == text) return text;
  for (const auto& [open, close] : quotes) {
    if (text.find(close) == npos) return std::string(open).append(text).append(close);
  }
  return text;
}

std::vector<std::string> split(string_view text, char separator) {
  std::vector<std::string> parts;
  for (const string_view part : split_untrimmed(text, separator)) parts.emplace_back(trimmed(part));
  return parts;
}

bool has_decimal_comma(string_view text) {
  const auto parts = split_untrimmed(text, ',');
  return std::adjacent_find(parts.begin(), parts.end(), [](string_view left, string_view right) {
           return ends_in_whole_number(left) && starts_with_whole_number(right);
         }) != parts.end();
}

std::vector<std::string> identifiers(string_view text) {
  std::vector<std::string> words;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::size_t start = i;
    while (i < text.size() && is_word_character(text[i])) ++i;
    const bool in_number = is_digit(text[start]) || (start > 0 && text[start - 1] == '.');
    if (i > start && !in_number) words.emplace_back(text.substr(start, i - start));
  }
  return words;
}

std::string without_region_names(std::string text) {
  for (std::size_t open = 0; (open = text.find('(', open)) != std::string::npos; ++open) {
    const std::string_view before = trimmed(std::string_view(text).substr(0, open));
    const std::size_t tail = std::min<std::size_t>(before.size(), 3);
    const std::string_view end = before.substr(before.size() - tail);
    if (tail >= 2 && end.back() == 'n' && identifiers(end) == std::vector<std::string>{"in"})
      text.erase(open + 1, text.find(')', open) - open - 1);
  }
  return text;
}

std::vector<std::string> value_names(string_view text) {
  std::string rest = without_region_names(plain(text));
  for (std::size_t open = 0; (open = rest.find('(', open)) != npos; ++open) {
    std::size_t i = open > 0 && rest[open - 1] == ' ' ? open - 1 : open;
    while (i > 0 && is_word_character(rest[i - 1])) rest[--i] = ' ';
  }
  return identifiers(rest);
}

std::string excerpt(string_view text) {
  std::string shown(utf8_prefix(text, 70));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, ' ');
  return "'" + shown + (shown.size() < text.size() ? "...'" : "'");
}

std::string suggestion(const std::string& word, const std::vector<std::string>& candidates) {
  const auto near = nearest(word, candidates);
  return near ? " Did you mean '" + *near + "'?" : "";
}

}  // namespace slabflow::problem::case_file
