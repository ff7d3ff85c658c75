#include "slabflow/problem/stored_case.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/algorithm/string/erase.hpp>
#include <boost/algorithm/string/predicate.hpp>

#include "slabflow/problem/case/settings.h"
#include "slabflow/problem/case/text.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::problem {
namespace {

using namespace case_file;
using boost::algorithm::starts_with;
using Form = SectionDeclaration::Form;

constexpr const char* automatic_value = "automatic";

/// What the declarations say of a "Section/Key".
struct Declared {
  const KeyDeclaration* key = nullptr;
  /// The length of the start of the path that names a section whose mere presence matters.
  std::size_t owner = 0;
};

Declared find_declared(const std::string& path, const SectionDeclaration& section = declarations(),
                       std::size_t start = 0, std::size_t owner = 0) {
  const std::string rest = path.substr(start);
  if (const KeyDeclaration* key = section.find_key(rest)) return {key, owner};
  for (const SectionDeclaration& child : section.sections) {
    const bool is_named = child.form == Form::named;
    if (!starts_with(rest, child.name + (is_named ? " " : "/"))) continue;
    // A boundary's name may hold slashes.
    for (auto end = path.find('/', start); end != std::string::npos;
         end = path.find('/', end + 1)) {
      const bool matters = is_named || child.name == "Transport";
      const Declared found = find_declared(path, child, end + 1, matters ? end + 1 : owner);
      if (found.key != nullptr) return found;
      if (!is_named) break;
    }
  }
  return {};
}

/// Without spaces, and with one spelling for each number of a list.
std::string comparable(const std::string& value) {
  const std::string text = boost::algorithm::erase_all_copy(value, " ") + ",";
  std::string result;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = text.find_first_of(":;,", start);
    const std::string word = text.substr(start, end - start);
    const std::optional<double> number = parse_number(word);
    result += (number ? fmt::format("{}", *number + 0.) : word) + text[end];
    start = end + 1;
  }
  return result;
}

/// A default stands in only where its section is there: an added `Boundary wall` that sets nothing
/// still takes those faces from `Boundary default`.
std::optional<std::string> value_or_default(const KeyValues& values, const std::string& path) {
  if (const auto found = values.find(path); found != values.end()) return found->second;
  const Declared declared = find_declared(path);
  if (declared.key == nullptr || declared.key->default_value.empty()) return {};
  const std::string owner = path.substr(0, declared.owner);
  const auto next = values.lower_bound(owner);
  if (next == values.end() || !starts_with(next->first, owner)) return {};
  return declared.key->default_value;
}

bool agree(const KeyValues& stored, const KeyValues& now, const std::set<std::string>& automatic,
           const std::string& path) {
  const auto before = value_or_default(stored, path);
  const auto after = value_or_default(now, path);
  return before && after &&
         (automatic.count(path) > 0 || comparable(*before) == comparable(*after));
}

void add_settings(const Settings& section, const std::string& path, KeyValues& values) {
  for (const Setting& setting : section.all()) values[join_path(path, setting.key)] = setting.value;
  for (const Settings& child : section.sections) {
    const std::string name = child.name().empty() ? "" : " " + folded(child.name());
    add_settings(child, join_path(path, child.declaration().name + name), values);
  }
}

/// Throws InputError.
KeyValues settings_in(const std::string& parameters) {
  Settings top;
  read_settings(top, parameters, "parameters.prm", {}, read_case_bytes);
  KeyValues values;
  add_settings(top, "", values);
  add_goal_names(top, values);
  return values;
}

}  // namespace

std::set<std::string> automatic_keys(const Case& input) {
  std::set<std::string> keys;
  for (const auto& [path, value] : settings_in(input.parameters))
    if (folded(value) == automatic_value && input.identity.count(path) > 0) keys.insert(path);
  return keys;
}

std::optional<std::string> changed_key(const KeyValues& stored, const KeyValues& identity,
                                       const std::set<std::string>& automatic) {
  const auto shown = [](const KeyValues& values, const std::string& path) {
    const auto found = values.find(path);
    return found == values.end() ? std::string("not set") : "'" + found->second + "'";
  };
  // A changed value is the likely cause where keys have come or gone as well.
  for (const bool must_be_in_both : {true, false}) {
    for (const KeyValues* values : {&identity, &stored}) {
      for (const auto& [path, value] : *values) {
        if (must_be_in_both && stored.count(path) != identity.count(path)) continue;
        if (is_free_on_resume(path) || agree(stored, identity, automatic, path)) continue;
        return fmt::format("{} was {} and is now {}", path, shown(stored, path),
                           shown(identity, path));
      }
    }
  }
  return {};
}

bool has_same_parameters(const std::string& stored, const Case& input) {
  if (stored == input.parameters) return true;
  KeyValues before;
  try {
    before = settings_in(stored);
  } catch (const InputError&) {
    return false;
  }
  const KeyValues now = settings_in(input.parameters);
  const std::set<std::string> automatic = automatic_keys(input);
  const auto agrees = [&](const auto& entry) { return agree(before, now, automatic, entry.first); };
  return std::all_of(before.begin(), before.end(), agrees) &&
         std::all_of(now.begin(), now.end(), agrees);
}

std::vector<std::string> kept_choices(const KeyValues& stored, const Case& input) {
  // One choice may rest on another, as the dual's degree does, so all are kept if one is.
  std::vector<std::string> overrides;
  bool differs = false;
  for (const std::string& path : automatic_keys(input)) {
    const auto found = stored.find(path);
    if (found == stored.end() || found->second == automatic_value) continue;
    overrides.push_back(path + "=" + found->second);
    differs = differs || found->second != input.identity.at(path);
  }
  if (!differs) overrides.clear();
  return overrides;
}

}  // namespace slabflow::problem
