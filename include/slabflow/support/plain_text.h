#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// Numbers and words in files, options and messages. Nothing here depends on the locale.
namespace slabflow {

/// Empty unless the whole text is one number, which may be infinite or NaN.
std::optional<double> parse_number(std::string_view text);

/// Empty unless the whole text is one decimal integer.
std::optional<std::int64_t> parse_integer(std::string_view text);

/// The longest start of UTF-8 text that fits and does not end within a character.
std::string_view utf8_prefix(std::string_view text, std::size_t most_bytes);

/// "1 loop", "2 loops".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace slabflow
