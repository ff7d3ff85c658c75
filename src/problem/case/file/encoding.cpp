#include <algorithm>
#include <array>

#include "slabflow/problem/case/text.h"

namespace slabflow::problem::case_file {
namespace {

using namespace std::string_view_literals;

constexpr char32_t replacement_character = 0xFFFD;
constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

void append_utf8(std::string& text, char32_t code) {
  if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = replacement_character;
  constexpr std::array<unsigned, 4> lead = {0x00, 0xC0, 0xE0, 0xF0};
  const int followers = int{code >= 0x80} + int{code >= 0x800} + int{code >= 0x10000};
  text += static_cast<char>(lead[followers] | (code >> (6 * followers)));
  for (int i = followers - 1; i >= 0; --i) {
    text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
  }
}

/// From UTF-16 or UTF-32, whose units have `width` bytes.
std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    char32_t code = 0;
    for (std::size_t i = 0; i < width && at + width <= bytes.size(); ++i) {
      code = (code << 8) | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    return code;
  };
  std::string text;
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    char32_t code = unit(at);
    if ((code >> 10) == (0xD800 >> 10) && (unit(at + width) >> 10) == (0xDC00 >> 10)) {
      at += width;
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit(at) & 0x3FF);
    }
    append_utf8(text, code);
  }
  return text;
}

/// The length of the UTF-8 character that starts `bytes`, or 0 if there is none.
std::size_t utf8_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = 2 + int{lead >= 0xE0} + int{lead >= 0xF0};
  if (bytes.size() < length) return 0;
  const auto follows = [](char byte) { return (byte & 0xC0) == 0x80; };
  return std::all_of(bytes.begin() + 1, bytes.begin() + length, follows) ? length : 0;
}

/// Latin-1, and the quotes and dashes that Windows adds to it.
char32_t from_windows_1252(unsigned char byte) {
  constexpr std::u32string_view from_0x91 = U"\u2018\u2019\u201C\u201D\u2022\u2013\u2014";
  if (byte >= 0xA0) return byte;
  return byte >= 0x91 && byte <= 0x97 ? from_0x91[byte - 0x91] : replacement_character;
}

/// Keeps what is valid UTF-8, so that a file which was edited in two encodings reads well too.
std::string from_narrow(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const std::size_t length = utf8_length(bytes);
    if (length == 0) append_utf8(text, from_windows_1252(bytes[0]));
    text += bytes.substr(0, length);
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text;
}

std::string to_utf8(std::string_view bytes) {
  if (bytes.substr(0, 4) == "\xFF\xFE\0\0"sv) return from_wide(bytes, 4, false);
  if (bytes.substr(0, 4) == "\0\0\xFE\xFF"sv) return from_wide(bytes, 4, true);
  if (bytes.substr(0, 2) == "\xFF\xFE") return from_wide(bytes, 2, false);
  if (bytes.substr(0, 2) == "\xFE\xFF") return from_wide(bytes, 2, true);
  // A case starts with an ASCII character, which betrays UTF-16 that has no mark.
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
    return from_wide(bytes, 2, bytes[0] == 0);
  }
  return from_narrow(bytes);
}

}  // namespace

std::string decode(std::string_view bytes) {
  const std::string utf8 = to_utf8(bytes);
  std::string_view rest = utf8;
  // Some programs end a file with Ctrl-Z, or pad it with zeros.
  rest = rest.substr(0, rest.find_last_not_of("\x1A\0"sv) + 1);

  std::string text;
  while (!rest.empty()) {
    std::size_t length = 1;
    if (rest.substr(0, 3) == byte_order_mark) {  // Files joined with cat have one in the middle.
      length = 3;
    } else if (rest[0] == '\r') {
      text += '\n';
      if (rest.substr(0, 2) == "\r\n") length = 2;
      if (rest.substr(0, 3) == "\r\r\n") length = 3;
    } else {
      text += rest[0];
    }
    rest.remove_prefix(length);
  }
  return text;
}

}  // namespace slabflow::problem::case_file
