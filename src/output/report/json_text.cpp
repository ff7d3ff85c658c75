#include "slabflow/output/report/json_text.h"

#include <fmt/core.h>

#include <cmath>
#include <cstring>
#include <nlohmann/json.hpp>

#include "slabflow/output/files.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::output::report {
namespace {

using nlohmann::json;

std::string shortened(std::string_view text, std::size_t most_bytes) {
  if (text.size() <= most_bytes) return std::string(text);
  return std::string(utf8_prefix(text, most_bytes)) + "…";
}

std::string without_angles(const std::string& text) {
  std::string safe;
  std::size_t done = 0;
  for (std::size_t at = 0; (at = text.find('<', done)) != std::string::npos; done = at + 1)
    safe.append(text, done, at - done).append("\\u003c");
  return safe.append(text, done);
}

/// Drops the base64 of "data" members. It is nearly all of the pictures, and slow to parse.
std::string without_base64(const std::string& text) {
  constexpr std::string_view opening = R"("data":")";
  std::string rest;
  std::size_t done = 0;
  for (std::size_t at = 0; (at = text.find(opening, done)) != std::string::npos;) {
    at += opening.size();
    rest.append(text, done, at - done);
    done = at + std::strspn(&text[at], base64_digits);
  }
  return rest.append(text, done);
}

}  // namespace

std::string json_string(std::string_view text, std::size_t most_bytes) {
  const json value = shortened(text, most_bytes);
  return without_angles(value.dump(-1, ' ', false, json::error_handler_t::replace));
}

std::string json_number(double value, int digits) {
  if (!std::isfinite(value)) return "null";
  return digits == 0 ? fmt::format("{}", value) : fmt::format("{:.{}g}", value, digits);
}

std::string json_array(const std::vector<std::string>& values) {
  std::string text = "[";
  for (const std::string& value : values) text.append(text.size() > 1 ? "," : "").append(value);
  return text += ']';
}

std::string json_object(const JsonMembers& members) {
  std::string text = "{";
  for (const auto& [name, value] : members)
    text.append(text.size() > 1 ? ",\"" : "\"").append(name).append("\":").append(value);
  return text += '}';
}

std::string read_json_object(const std::filesystem::path& file, const std::string& required,
                             int newest_format) {
  const std::string text = read_file(file);
  const json object = json::parse(without_base64(text), nullptr, /*allow_exceptions=*/false);
  if (!object.is_object() || !object.contains(required) || text.front() != '{')
    throw InputError({file.string()}, "the file is damaged; delete it, or run the case again");
  if (const auto format = object.find("format");
      format != object.end() && format->is_number() && *format > newest_format)
    throw InputError({file.string()}, "a newer slabflow wrote this file; use that version");
  return without_angles(text);
}

std::string without_members(const std::string& object, const std::vector<std::string>& names) {
  const auto is_shallow = [](int depth, json::parse_event_t, json&) {
    return depth <= deepest_json;
  };
  json rest = json::parse(object, is_shallow);
  for (const std::string& name : names) rest.erase(name);
  return without_angles(rest.dump());
}

}  // namespace slabflow::output::report
