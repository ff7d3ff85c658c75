// A case has the lone subsection Goal, or any number of named ones.

#include <fmt/core.h>

#include <algorithm>

#include "slabflow/problem/case/goal_keys.h"
#include "slabflow/problem/case/text.h"

namespace slabflow::problem::case_file {
namespace {

/// In bytes. File systems take 255, with what the output puts around it.
constexpr std::size_t longest_name = 100;

bool has_control_character(const std::string& name) {
  unsigned char previous = 0;
  for (const unsigned char byte : name) {
    if (byte < ' ' || byte == 0x7F || (previous == 0xC2 && byte < 0xA0)) return true;
    previous = byte;
  }
  return false;
}

void check_name(const Settings& goal) {
  const std::string& name = goal.name();
  const auto refuse = [&](const std::string& remedy) {
    throw InputError(goal.origin,
                     fmt::format("a goal cannot be called {}, since files are named after it. {}",
                                 excerpt(name), remedy));
  };
  if (has_control_character(name)) refuse("Remove the control character.");
  if (name.find_first_of("/\\") != std::string::npos) refuse("Remove the slash.");
  if (name.front() == '.') refuse("Remove the dot at its start.");
  if (name.size() > longest_name) refuse(fmt::format("Shorten it to {} bytes.", longest_name));
}

void refuse_lone_keys(const Settings& lone, const Settings& named) {
  for (const Setting& setting : lone.all()) {
    if (setting.value.empty()) continue;
    const std::string start = fmt::format("Goal/{} is set beside named goals", setting.key);
    if (setting.origin.line == 0) {
      throw InputError(setting.origin, fmt::format("{}. Say which goal it is for, as in '{}/{}'.",
                                                   start, named.path(), setting.key));
    }
    throw InputError(
        setting.origin,
        fmt::format("{}, such as '{}' from {}. Give this subsection a name too, as in 'subsection "
                    "Goal main', or remove it.",
                    start, named.path(), named.origin.text()));
  }
}

/// A slip in `--set 'Goal NAME/Tolerance=...'` would otherwise add a goal in silence.
void warn_of_unmeant_goals(const std::vector<Section>& sections, Case& result) {
  std::vector<std::string> in_files;
  for (const Section& section : sections) {
    const Settings& goal = section.settings();
    if (goal.origin.line > 0) {
      in_files.push_back(goal.name());
    } else if (!in_files.empty() && !section["Type"].is_set() && !section["Quantity"].is_set()) {
      result.warnings.push_back(fmt::format(
          "{}: the case has no goal {}, so this adds one, a mean of u.{} Set its Type if it is "
          "meant.",
          goal.origin.text(), excerpt(goal.name()), suggestion(goal.name(), in_files)));
    }
  }
}

}  // namespace

std::vector<Section> goal_sections(const Section& top) {
  std::vector<Section> sections = top.all("Goal");
  if (sections.size() > 1) sections.erase(sections.begin());
  return sections;
}

void read_goals(const Section& top, Draft& draft) {
  const std::vector<Section> sections = goal_sections(top);
  if (const Settings& first = sections.front().settings(); !first.name().empty()) {
    for (const Section& section : sections) check_name(section.settings());
    refuse_lone_keys(top.section("Goal").settings(), first);
    warn_of_unmeant_goals(sections, draft.result);
  }
  draft.result.problem.goals.clear();
  for (const Section& section : sections) read_goal(top, section, draft);
}

}  // namespace slabflow::problem::case_file
