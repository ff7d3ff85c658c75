#include "slabflow/formula/source_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "slabflow/formula/formula.h"

namespace slabflow::formula {
namespace {

constexpr std::ptrdiff_t excerpt_radius = 40;

struct Replacement {
  std::string_view typed;
  char plain;
};

constexpr std::array<Replacement, 14> replacements{{
    {"\u2212", '-'},  // minus sign
    {"\u2010", '-'},  // hyphen
    {"\u2011", '-'},  // non-breaking hyphen
    {"\u2013", '-'},  // en dash
    {"\u00a0", ' '},  // non-breaking space
    {"\u202f", ' '},  // narrow non-breaking space
    {"\u2007", ' '},  // figure space
    {"\u2009", ' '},  // thin space
    {"\u200b", ' '},  // zero-width space
    {"\t", ' '},
    {"\n", ' '},
    {"\r", ' '},
    {"\v", ' '},
    {"\f", ' '},
}};

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool is_printable(char c) { return c >= ' ' && c <= '~'; }
bool continues_utf8(char c) { return (static_cast<unsigned char>(c) & 0xc0U) == 0x80U; }

/// Empty unless a name starts here. The text ends with a null character.
std::string_view word_at(const char* at) {
  std::size_t size = 0;
  while (is_letter(at[size]) || (size > 0 && is_digit(at[size]))) ++size;
  return {at, size};
}

/// With a question mark for each character that a terminal might not show.
std::string printable(const char* first, const char* last) {
  std::string shown;
  for (const char* c = first; c != last; ++c) {
    if (is_printable(*c)) {
      shown += *c;
    } else if (!continues_utf8(*c) || c == first || is_printable(c[-1])) {
      shown += '?';
    }
  }
  return shown;
}

}  // namespace

std::string quoted(std::string_view word) {
  const std::string_view start = word.substr(0, excerpt_radius);
  return fmt::format("'{}{}'", start, start.size() < word.size() ? "..." : "");
}

SourceText::SourceText(const std::string& typed) {
  for (std::string_view rest = typed; !rest.empty();) {
    const auto matches = [&](const Replacement& r) {
      return rest.substr(0, r.typed.size()) == r.typed;
    };
    const auto* found = is_printable(rest.front())
                            ? replacements.end()
                            : std::find_if(replacements.begin(), replacements.end(), matches);
    text_ += found == replacements.end() ? rest.front() : found->plain;
    rest.remove_prefix(found == replacements.end() ? 1 : found->typed.size());
  }
}

const char* SourceText::skip_spaces(const char* at) const {
  return std::find_if(at, end(), [](char c) { return c != ' '; });
}

bool SourceText::starts_comparison(const char* at) const {
  for (int depth = 0; at != end() && depth >= 0;) {
    const std::string_view word = word_at(at);
    const char c = *at;
    if (depth == 0) {
      if (c == '<' || c == '>' || c == '=') return true;
      const bool is_looser = std::string_view("&|?:,").find(c) != std::string_view::npos;
      if (is_looser || word == "and" || word == "or") return false;
    }
    if (c == '(') ++depth;
    if (c == ')') --depth;
    at += std::max<std::size_t>(word.size(), 1);
  }
  return false;
}

void SourceText::fail(const char* at, const std::string& cause, const std::string& remedy) const {
  at = skip_spaces(at);
  const char* first = at - std::min(excerpt_radius, at - begin());
  const char* last = at + std::min(excerpt_radius, end() - at);
  const std::string place = at == end() ? "the end" : fmt::format("character {}", at - begin() + 1);
  throw SyntaxError(fmt::format("{} at {} of \"{}{}{}\"; {}", cause, place,
                                first == begin() ? "" : "...", printable(first, last),
                                last == end() ? "" : "...", remedy));
}

void SourceText::refuse_decimal_comma(const char* at) const {
  if (at == begin() || *at != ',' || !is_digit(at[-1]) || !is_digit(at[1])) return;
  fail(at, "a decimal comma", "write a point, as in 0.5");
}

void SourceText::refuse_foreign_character(const char* at) const {
  if (at == end()) return;
  if (*at == '$') {
    const char* close = std::find(at, end(), '}');
    const char* last = close == end() ? at + 1 : close + 1;
    fail(at, fmt::format("{} is not expanded", quoted(printable(at, last))),
         "put the name under Definitions and write it bare, or give the value with --set");
  }
  if (std::string_view("[]{}").find(*at) != std::string_view::npos) {
    fail(at, "unexpected " + quoted({at, 1}), "use round brackets");
  }
  if (!is_printable(*at)) {
    fail(at, "a character that is not plain ASCII", "write symbols out, as in 2*pi*x^2");
  }
}

void SourceText::fail_before_value(const char* at) const {
  if (skip_spaces(begin()) == end()) throw SyntaxError("the formula is empty; give a value");
  at = skip_spaces(at);
  refuse_foreign_character(at);
  fail(at, at == end() ? "a value is missing" : "unexpected " + quoted({at, 1}),
       "a number, a name or '(' must come here");
}

void SourceText::fail_after_value(const char* at, char closer) const {
  at = skip_spaces(at);
  refuse_foreign_character(at);
  refuse_decimal_comma(at);
  const char c = *at;
  if (closer == ':' && (at == end() || c == ')' || c == ',')) {
    fail(at, "':' is missing", "write condition ? a : b");
  }
  if (at == end()) fail(at, "')' is missing", "close every bracket");
  if (c == ')') fail(at, "')' has no '('", "remove it, or open the bracket");
  if (c == '=') fail(at, "a single '='", "compare with ==, <= or >=");
  if (c == '&' || c == '|') {
    fail(at, fmt::format("a single '{}'", c), fmt::format("write {0}{0}", c));
  }
  if (c == '.') fail(at, "unexpected '.'", "write numbers as in 0.5 or 1.5e-3");
  if (c == ',' || c == ';') {
    fail(at, "unexpected " + quoted({at, 1}),
         "a formula has one value, and only a function's arguments are separated by commas");
  }
  const std::string_view word = word_at(at);
  if (word == "AND" || word == "And" || word == "OR" || word == "Or") {
    fail(at, "unexpected " + quoted(word), "write 'and', 'or' and 'not' in lower case");
  }
  if (is_letter(c) || is_digit(c) || c == '(') {
    fail(at, "an operator is missing", "write products with *, as in 2*x");
  }
  fail(at, "unexpected " + quoted({at, 1}),
       "the operators are + - * / ^ < <= > >= == != && || ! and or not ?:");
}

}  // namespace slabflow::formula
