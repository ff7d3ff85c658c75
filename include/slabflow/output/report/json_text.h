#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// JSON as text. None of it holds a `<`, so it cannot end the HTML element that it stands in.
namespace slabflow::output::report {

inline constexpr const char* base64_digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// slabflow writes nothing deeper. Copying or printing far deeper JSON would overflow the stack.
inline constexpr int deepest_json = 16;

/// Text beyond `most_bytes` is cut, and bytes that are not UTF-8 are replaced.
std::string json_string(std::string_view text, std::size_t most_bytes = 200);

/// null for what is not finite. With `digits` = 0, the number reads back to the same double.
std::string json_number(double value, int digits = 0);

/// These two take values that are JSON already. Names are ours, not users'.
using JsonMembers = std::vector<std::pair<std::string_view, std::string>>;
std::string json_array(const std::vector<std::string>& values);
std::string json_object(const JsonMembers& members);

/// The object in a file, which must have the member `required`, and at most the given "format".
/// Throws InputError.
std::string read_json_object(const std::filesystem::path& file, const std::string& required,
                             int newest_format);

/// `object` is a result of read_json_object().
std::string without_members(const std::string& object, const std::vector<std::string>& names);

}  // namespace slabflow::output::report
