#pragma once

#include <string>
#include <string_view>
#include <vector>

// Text as people type it. Nothing here depends on the locale.
namespace slabflow::problem::case_file {

/// UTF-8 with '\n' line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252 with any line ends.
std::string decode(std::string_view bytes);

/// Without spaces of any kind at either end.
std::string_view trimmed(std::string_view text);

/// Trimmed, with one ASCII space for each run of spaces, and '-' for typographic minus signs.
std::string plain(std::string_view text);

/// Plain and in lower case, for comparing names.
std::string folded(std::string_view text);

/// The position of the '#' that starts a comment, or npos. A quoted value may hold one.
std::size_t find_comment(std::string_view line);

/// Trimmed, and without one pair of enclosing quotes.
std::string_view unquoted(std::string_view text);

/// `text` as a case file must spell it for `unquoted` to give it back.
std::string quoted_if_needed(const std::string& text);

/// The trimmed parts between the separators that are outside brackets.
std::vector<std::string> split(std::string_view text, char separator);

/// Whether a comma outside brackets stands between two whole numbers, as in "0,5".
bool has_decimal_comma(std::string_view text);

/// The words of a formula that could be names from Definitions.
std::vector<std::string> identifiers(std::string_view text);

/// Those that stand for a value: not a function that is called, nor the NAME of `in(NAME)`.
std::vector<std::string> value_names(std::string_view text);

/// The NAME of `in(NAME)` is a region's, even where a definition has it too.
std::string without_region_names(std::string text);

/// In quotes and cut short, for a message.
std::string excerpt(std::string_view text);

/// " Did you mean 'x'?", or nothing if no candidate is near.
std::string suggestion(const std::string& word, const std::vector<std::string>& candidates);

}  // namespace slabflow::problem::case_file
