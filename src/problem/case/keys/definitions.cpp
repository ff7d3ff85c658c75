#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "slabflow/problem/case/draft.h"
#include "slabflow/problem/case/text.h"

namespace slabflow::problem::case_file {
namespace {

constexpr std::size_t longest_forward_chain = 200;

void check_name(const Value& value, const std::string& name) {
  constexpr std::array keywords = {"exact", "manufactured", "automatic", "balanced", "none"};
  if (identifiers(name) != std::vector{name}) {
    value.refuse("is not a valid name. Use letters, digits and '_', and start with a letter.");
  }
  if (formula::is_reserved(name) ||
      std::find(keywords.begin(), keywords.end(), folded(name)) != keywords.end()) {
    value.refuse(
        fmt::format("cannot be defined: '{}' is a reserved word. Choose another name.", name));
  }
}

/// Defines what `setting` uses first. Within a file those are earlier lines, but an override keeps
/// the place of the line it replaces, and may use names that came with it.
void define(const Section& section, const Setting& setting, std::vector<std::string>& waiting) {
  formula::Definitions& definitions = section.context().definitions;
  if (definitions.count(setting.key) > 0) return;
  const Value value = section[setting.key];
  const auto first = std::find(waiting.begin(), waiting.end(), setting.key);
  if (first != waiting.end()) {
    value.refuse(fmt::format("depends on itself: {} -> {}. Use another name for one of them.",
                             fmt::join(first, waiting.end(), " -> "), setting.key));
  }
  if (waiting.size() > longest_forward_chain) {
    value.refuse(
        fmt::format("ends a chain of more than {} names that are used before they are "
                    "defined. Define each name before its use.",
                    longest_forward_chain));
  }
  waiting.push_back(setting.key);
  for (const std::string& name : identifiers(without_region_names(plain(setting.value)))) {
    const Setting* used = section.settings().find(name);
    if (used == nullptr) continue;
    if (used->source.id == setting.source.id && used->order > setting.order) {
      value.refuse(
          fmt::format("uses '{}', which is defined only later, on line {}. Move that "
                      "line up.",
                      name, used->origin.line));
    }
    define(section, *used, waiting);
  }
  waiting.pop_back();
  definitions[setting.key] = value.formula("xyzt");
}

}  // namespace

void read_definitions(const Section& top) {
  const Section section = top.section("Definitions");
  for (const Setting& setting : section.settings().all()) {
    check_name(section[setting.key], setting.key);
  }
  std::vector<std::string> waiting;
  for (const Setting& setting : section.settings().all()) define(section, setting, waiting);
}

}  // namespace slabflow::problem::case_file
