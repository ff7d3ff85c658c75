#include <fmt/core.h>

#include <algorithm>

#include "slabflow/problem/case/settings.h"
#include "slabflow/problem/case/text.h"

namespace slabflow::problem::case_file {
namespace {

using Form = SectionDeclaration::Form;
using Identity = std::map<std::string, std::string>;

/// In the order of their declaration, or of their use where users name them.
std::vector<std::string> used_names(const Settings& section) {
  std::vector<std::string> names;
  if (section.declaration().form == Form::open) {
    names.resize(section.used.size());
    for (const auto& [name, used] : section.used) names[used.order] = name;
    return names;
  }
  for (const KeyDeclaration& key : section.declaration().keys) {
    if (section.used.count(key.name) > 0) names.push_back(key.name);
  }
  return names;
}

std::string body_of(const Settings& section, const std::string& indent) {
  std::string body;
  for (const std::string& name : used_names(section)) {
    body +=
        fmt::format("{}set {} = {}\n", indent, name, quoted_if_needed(section.used.at(name).text));
  }
  for (const Settings& child : section.sections) {
    const std::string inner = body_of(child, indent + "  ");
    if (inner.empty()) continue;
    const std::string name = child.name().empty() ? "" : " " + quoted_if_needed(child.name());
    body += fmt::format("\n{0}subsection {1}{2}\n{3}{0}end\n", indent, child.declaration().name,
                        name, inner);
  }
  return body;
}

void add_identity(const Settings& section, const std::string& path, Identity& identity) {
  const bool is_open = section.declaration().form == Form::open;
  for (const std::string& name : used_names(section)) {
    if (section.declaration().find_key(name)->free_on_resume) continue;
    identity[join_path(path, is_open ? folded(name) : name)] = section.used.at(name).identity;
    if (is_open) identity[path] += folded(name) + ";";  // The first match wins, so order matters.
  }
  for (const Settings& child : section.sections) {
    if (child.path() == "Definitions") continue;
    const std::string name = child.name().empty() ? "" : " " + folded(child.name());
    add_identity(child, join_path(path, child.declaration().name + name), identity);
  }
}

/// Adds only those that other entries use, so that a tolerance given by name may still change.
void add_definitions(const Settings& definitions, Identity& identity) {
  std::vector<std::string> unscanned;
  for (const auto& entry : identity) unscanned.push_back(entry.second);
  while (!unscanned.empty()) {
    const std::vector<std::string> names = identifiers(unscanned.back());
    unscanned.pop_back();
    for (const std::string& name : names) {
      const auto used = definitions.used.find(name);
      if (used != definitions.used.end() &&
          identity.emplace(join_path(definitions.path(), name), used->second.identity).second) {
        unscanned.push_back(used->second.identity);
      }
    }
  }
}

}  // namespace

std::string used_parameters(const Settings& top) {
  return "# Every key as slabflow used it. Running this file repeats the run.\n\n" +
         body_of(top, "");
}

void add_goal_names(const Settings& top, Identity& values) {
  for (const Settings& section : top.sections) {
    if (!section.declaration().has_single_form) continue;
    std::string& names = values["The list of goals"];
    names += (names.empty() ? "" : " / ") + section.name();
  }
}

Identity used_identity(const Settings& top) {
  Identity identity;
  add_identity(top, "", identity);
  for (const Settings& section : top.sections) {
    if (section.path() == "Definitions") add_definitions(section, identity);
  }
  add_goal_names(top, identity);
  return identity;
}

}  // namespace slabflow::problem::case_file
