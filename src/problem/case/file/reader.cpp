#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "slabflow/problem/case/settings.h"
#include "slabflow/problem/case/text.h"

namespace slabflow::problem::case_file {
namespace {

namespace fs = std::filesystem;
constexpr auto npos = std::string::npos;

constexpr std::size_t largest_file = std::size_t{1} << 20;
constexpr int deepest_include = 32;
// Files that each include the next one twice would be read 2^32 times without these two.
constexpr int most_files = 1000;
constexpr std::size_t most_bytes = 8 * largest_file;

/// A line without its comment, joined with those that continue it.
struct Statement {
  std::string text;
  int line = 0;
};

std::vector<Statement> statements_of(const std::string& bytes, const std::string& path) {
  const std::string decoded = decode(bytes);
  std::vector<Statement> statements;
  bool continued = false;
  int number = 0;
  for (std::string_view rest = decoded; !rest.empty();) {
    std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    ++number;
    if (line.find('\0') != npos) {
      throw InputError({path, number}, "this is not a text file. Save the case as plain text.");
    }
    const std::size_t comment = find_comment(line);
    line = trimmed(line.substr(0, comment));
    if (line.empty()) {
      continued = continued && comment != npos;
      continue;
    }
    if (!continued) statements.push_back({"", number});
    continued = line.back() == '\\';
    if (continued) line.remove_suffix(1);
    statements.back().text += line;
  }
  return statements;
}

/// The first word, folded, and what follows it.
std::pair<std::string, std::string> split_command(std::string_view text) {
  text = trimmed(text);
  const auto is_letter = [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; };
  const std::size_t length = std::find_if_not(text.begin(), text.end(), is_letter) - text.begin();
  const std::string_view rest = trimmed(text.substr(length));
  const bool word_goes_on = !rest.empty() && length + rest.size() == text.size();
  return {word_goes_on ? "" : folded(text.substr(0, length)), std::string(rest)};
}

void refuse_placeholder(const std::string& text, const Origin& origin) {
  const std::size_t start = text.find("${");
  if (start == npos) return;
  const std::size_t end = std::min(text.find('}', start), text.size());
  throw InputError(origin, fmt::format("the placeholder {} was not filled in, and slabflow does "
                                       "not expand variables. Write the value, or pass it with "
                                       "--set 'Section/Key=value'.",
                                       excerpt(text.substr(start, end - start + 1))));
}

InputError unreadable(const std::string& text, const Origin& origin) {
  const std::string line = plain(text);
  std::string remedy =
      suggestion(line.substr(0, line.find(' ')), {"set", "subsection", "end", "include"});
  if (remedy.empty()) {
    remedy =
        " A line is 'set KEY = VALUE', 'subsection NAME', 'end' or 'include FILE'. Start a comment "
        "with '#', and end a line with '\\' to continue it.";
  }
  return {origin, fmt::format("cannot read the line {}.{}", excerpt(line), remedy)};
}

class Reader {
 public:
  explicit Reader(const FileReader& read_file) : read_file_(read_file) {}

  void read(Settings& section, const std::string& bytes, const std::string& path) {
    if (bytes.size() > largest_file) {
      throw InputError({path, 1},
                       "the file is larger than 1 MB, the limit for a case file. Is it the right "
                       "file? A mesh is named by Mesh/File.");
    }
    bytes_read_ += bytes.size();
    open_files_.push_back(path);
    const Source source{++sources_, static_cast<int>(open_files_.size()),
                        fs::path(path).parent_path().string()};
    std::vector<std::pair<Settings*, int>> nesting = {{&section, 0}};
    for (const Statement& statement : statements_of(bytes, path)) {
      const Origin origin{path, statement.line};
      Settings& current = *nesting.back().first;
      refuse_placeholder(statement.text, origin);
      const auto [command, rest] = split_command(statement.text);
      if (command == "set") {
        set(current, rest, origin, source);
      } else if (command == "subsection" && !rest.empty()) {
        nesting.emplace_back(&current.open(std::string(unquoted(rest)), origin), origin.line);
      } else if (command == "include" && !unquoted(rest).empty()) {
        include(current, resolve_path(std::string(unquoted(rest)), source), origin);
      } else if (command == "end" && rest.empty()) {
        if (nesting.size() == 1) {
          throw InputError(origin, "this 'end' closes no subsection. Remove it.");
        }
        nesting.pop_back();
      } else {
        throw unreadable(statement.text, origin);
      }
    }
    if (nesting.size() > 1) {
      throw InputError({path, nesting.back().second},
                       fmt::format("the subsection {} is not closed. Add its 'end', or check "
                                   "whether the file was cut off.",
                                   nesting.back().first->path()));
    }
    open_files_.pop_back();
  }

  void override(Settings& top, const std::string& bytes) {
    const std::string assignment = decode(bytes);
    const Origin origin{"--set '" + assignment + "'", 0};
    refuse_placeholder(assignment, origin);
    const std::size_t equals = assignment.find('=');
    if (equals == npos || bytes.find('\0') != npos) {
      throw InputError(origin,
                       "there is no '=', or this is not text. Write --set 'Section/Key=value'.");
    }
    // Sections are two deep at most, so further slashes are part of a name.
    std::string_view key = std::string_view(assignment).substr(0, equals);
    Settings* section = &top;
    for (int level = 0; level < 2; ++level) {
      const bool may_nest = level == 0 && folded(key).rfind("goal ", 0) != 0;
      const std::size_t slash = may_nest ? key.find('/') : key.rfind('/');
      if (slash == npos) break;
      section = &section->open(std::string(key.substr(0, slash)), origin);
      key.remove_prefix(slash + 1);
    }
    // The shell gives a path as the file system spells it, in whatever encoding.
    const KeyDeclaration* declared = section->declaration().find_key(std::string(key));
    const std::string& source =
        declared != nullptr && declared->kind == Kind::path ? bytes : assignment;
    set(*section, std::string(key) + source.substr(source.find('=')), origin, {++sources_, 0, ""});
  }

 private:
  void set(Settings& section, std::string_view assignment, const Origin& origin,
           const Source& source) {
    const std::size_t equals = assignment.find('=');
    if (equals == npos || trimmed(assignment.substr(0, equals)).empty()) {
      throw InputError(origin, fmt::format("{} lacks a key or its '='. Write 'set KEY = VALUE'.",
                                           excerpt(assignment)));
    }
    section.set({std::string(unquoted(assignment.substr(0, equals))),
                 std::string(unquoted(assignment.substr(equals + 1))), origin, source,
                 ++settings_});
  }

  void include(Settings& section, const std::string& path, const Origin& origin) {
    const auto is_same = [&](const std::string& open) {
      std::error_code ignored;
      return open == path || fs::equivalent(open, path, ignored);
    };
    const auto first = std::find_if(open_files_.begin(), open_files_.end(), is_same);
    if (first != open_files_.end()) {
      throw InputError(origin, fmt::format("include cycle: {} -> {}. Remove one of these includes.",
                                           fmt::join(first, open_files_.end(), " -> "), path));
    }
    if (open_files_.size() > deepest_include) {
      throw InputError(origin, fmt::format("includes are nested too deeply: the limit on their "
                                           "depth is {}. Merge some of the files.",
                                           deepest_include));
    }
    if (sources_ >= most_files || bytes_read_ > most_bytes) {
      throw InputError(origin, fmt::format("the case includes too much: the limit is {} files and "
                                           "{} MB in all. Include each file once.",
                                           most_files, most_bytes / largest_file));
    }
    read(section, read_file_(path, origin), path);
  }

  const FileReader& read_file_;
  std::vector<std::string> open_files_;
  std::size_t bytes_read_ = 0;
  int sources_ = 0;
  int settings_ = 0;
};

}  // namespace

std::string read_case_bytes(const std::string& path, const Origin& origin) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) {
    throw InputError(origin, fmt::format("'{}' is a folder. Name a .prm file.", path));
  }
  std::ifstream file(path, std::ios::binary);
  std::string bytes(largest_file + 1, '\0');
  if (file) file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  if (!file.is_open() || file.bad()) {
    const std::string reason = std::generic_category().message(errno);
    throw InputError(origin,
                     fmt::format("cannot read '{}': {}. Check the path{}.", path, reason,
                                 origin.line > 0 ? ", which is relative to this file" : ""));
  }
  bytes.resize(file.gcount());
  return bytes;
}

void read_settings(Settings& top, const std::string& bytes, const std::string& path,
                   const std::vector<std::string>& overrides, const FileReader& read_file) {
  top.origin = {path, 1};
  Reader reader(read_file);
  reader.read(top, bytes, path);
  for (const std::string& assignment : overrides) reader.override(top, assignment);
}

std::string resolve_path(const std::string& name, const Source& source) {
  std::string with_slashes = name;
  std::replace(with_slashes.begin(), with_slashes.end(), '\\', '/');
  const fs::path as_typed = fs::path(source.folder) / name;
  const fs::path from_windows = fs::path(source.folder) / with_slashes;
  std::error_code ignored;
  const bool is_from_windows =
      with_slashes != name && !fs::exists(as_typed, ignored) && fs::exists(from_windows, ignored);
  return (is_from_windows ? from_windows : as_typed).string();
}

}  // namespace slabflow::problem::case_file
