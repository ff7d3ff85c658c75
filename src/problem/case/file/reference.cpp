#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "slabflow/problem/case.h"
#include "slabflow/problem/case/declarations.h"
#include "slabflow/problem/case/text.h"

namespace slabflow::problem::case_file {
namespace {

using Form = SectionDeclaration::Form;

const char* kind_name(Kind kind) {
  constexpr std::array names = {"integer", "number",        "formula",        "vector formula",
                                "point",   "list of times", "list of points", "list of names",
                                "text",    "path",          "keyword"};
  return names.at(static_cast<std::size_t>(kind));
}

/// What the key takes, with `mark` around each keyword.
std::string accepted_values(const KeyDeclaration& key, const char* mark) {
  std::vector<std::string> choices;
  if (key.kind != Kind::word) {
    const std::string range = key.range.text();
    choices.push_back(kind_name(key.kind) + (range.empty() ? "" : " (" + range + ")"));
  }
  for (const std::string& keyword : key.keywords) choices.push_back(mark + keyword + mark);
  return fmt::to_string(fmt::join(choices, ", "));
}

std::string comment(const std::string& text, const std::string& indent) {
  constexpr std::size_t width = 100;
  std::string lines;
  std::string line = indent + "#";
  for (const std::string& word : split(text, ' ')) {
    if (line.size() + word.size() >= width) {
      lines += line + "\n";
      line = indent + "#";
    }
    line += " " + word;
  }
  return lines + line + "\n";
}

/// What has no default, or needs a name, is commented out, so that the result is a valid case.
std::string as_prm(const SectionDeclaration& section, const std::string& indent) {
  if (section.has_single_form) return "";
  std::vector<std::string> blocks;
  for (const KeyDeclaration& key : section.keys) {
    const bool is_example = key.default_value.empty() || section.form == Form::named;
    blocks.push_back(comment(key.meaning + " Values: " + accepted_values(key, "") + ".", indent) +
                     fmt::format("{}{}set {} ={}{}\n", indent, is_example ? "# " : "", key.name,
                                 key.default_value.empty() ? "" : " ", key.default_value));
  }
  for (const SectionDeclaration& child : section.sections) {
    const std::string start = indent + (child.form == Form::named ? "# " : "");
    blocks.push_back(comment(child.meaning, indent) + fmt::format("{0}subsection {1}\n{2}{0}end\n",
                                                                  start, child.heading(),
                                                                  as_prm(child, indent + "  ")));
  }
  return fmt::to_string(fmt::join(blocks, "\n"));
}

std::string as_markdown(const SectionDeclaration& section, const std::string& path) {
  std::string text = path.empty() ? "" : fmt::format("\n## {}\n\n{}\n", path, section.meaning);
  if (section.has_single_form) return text;
  text += "\n| key | default | values | meaning |\n|---|---|---|---|\n";
  for (const KeyDeclaration& key : section.keys) {
    text += fmt::format("| `{}` | {} | {} | {} |\n", key.name,
                        key.default_value.empty() ? "" : "`" + key.default_value + "`",
                        accepted_values(key, "`"), key.meaning);
  }
  for (const SectionDeclaration& child : section.sections) {
    text += as_markdown(child, join_path(path, child.heading()));
  }
  return text;
}

/// The declarations hold no character that JSON would have to escape.
void add_json(const SectionDeclaration& section, const std::string& path,
              std::vector<std::string>& members) {
  for (const KeyDeclaration& key : section.keys) {
    const char* quote = key.keywords.empty() ? "" : "\"";
    members.push_back(fmt::format(
        R"(  "{}": {{"default": {}, "type": "{}", "range": "{}", "keywords": [{}{}{}], )"
        R"("description": "{}"}})",
        join_path(path, key.name),
        key.default_value.empty() ? "null" : "\"" + key.default_value + "\"", kind_name(key.kind),
        key.range.text(), quote, fmt::join(key.keywords, "\", \""), quote, key.meaning));
  }
  for (const SectionDeclaration& child : section.sections) {
    add_json(child, join_path(path, child.heading()), members);
  }
}

}  // namespace
}  // namespace slabflow::problem::case_file

std::string slabflow::problem::parameter_reference(ReferenceFormat format) {
  using namespace case_file;
  if (format == ReferenceFormat::prm) {
    return "# Every key of slabflow with its default. This file is a valid case.\n\n" +
           as_prm(declarations(), "");
  }
  if (format == ReferenceFormat::markdown) {
    return "# Parameters\n\n"
           "Every key of a case file; [case-files.md](case-files.md) has the syntax. A key without "
           "a default may\nstay unset unless a chosen type or keyword needs it. This page is the "
           "output of\n`slabflow parameters --format markdown`.\n" +
           as_markdown(declarations(), "");
  }
  std::vector<std::string> members;
  add_json(declarations(), "", members);
  return fmt::format("{{\n{}\n}}\n", fmt::join(members, ",\n"));
}
