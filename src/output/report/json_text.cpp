#include "slabflow/output/report/json_text.h"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "slabflow/output/files.h"
#include "slabflow/support/errors.h"

namespace slabflow::output::report {
namespace {

using nlohmann::json;

std::string shortened(std::string_view text, std::size_t most_bytes) {
  if (text.size() <= most_bytes) return std::string(text);
  // Never cut within a character.
  while (most_bytes > 0 && (text[most_bytes] & 0xC0) == 0x80) --most_bytes;
  return std::string(text.substr(0, most_bytes)) + "…";
}

std::string safe_text(const json& value) {
  const std::string text = value.dump(-1, ' ', false, json::error_handler_t::replace);
  std::string safe;
  std::size_t done = 0;
  for (std::size_t at = 0; (at = text.find('<', done)) != std::string::npos; done = at + 1)
    safe.append(text, done, at - done).append("\\u003c");
  return safe.append(text, done);
}

}  // namespace

std::string json_string(std::string_view text, std::size_t most_bytes) {
  return safe_text(shortened(text, most_bytes));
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
  // Writing JSON recurses, so a file must not nest without end.
  const auto is_shallow = [](int depth, json::parse_event_t, json&) { return depth < 16; };
  json object = json::parse(read_file(file), is_shallow, false);
  if (!object.is_object() || !object.contains(required))
    throw InputError({file.string()}, "the file is damaged; delete it, or run the case again");
  if (const json& format = object["format"]; format.is_number() && format > newest_format)
    throw InputError({file.string()}, "a newer slabflow wrote this file; use that version");
  for (json& member : object)
    if (member.is_string()) member = shortened(member.get_ref<const std::string&>(), 4000);
  return safe_text(object);
}

}  // namespace slabflow::output::report
