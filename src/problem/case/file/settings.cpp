#include "slabflow/problem/case/settings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "slabflow/problem/case/text.h"

namespace slabflow::problem::case_file {
namespace {

using Form = SectionDeclaration::Form;

/// The paths of the sections that have a key, or a subsection, of this folded name.
void find_owners(const SectionDeclaration& section, const std::string& path,
                 const std::string& name, bool is_key, std::vector<std::string>& owners) {
  bool owns = is_key && section.form != Form::open && section.find_key(name) != nullptr;
  for (const SectionDeclaration& child : section.sections) {
    const std::string start = folded(child.name) + " ";
    const bool matches =
        child.form == Form::named ? name.rfind(start, 0) == 0 : name + " " == start;
    owns = owns || (!is_key && matches);
    if (!child.has_single_form)
      find_owners(child, join_path(path, child.heading()), name, is_key, owners);
  }
  if (owns) owners.push_back(path.empty() ? "the top level" : path);
}

InputError unknown(const Settings& section, const std::string& name, bool is_key,
                   const Origin& origin) {
  const char* what = is_key ? "key" : "subsection";
  std::vector<std::string> known;
  if (is_key) {
    for (const auto& key : section.declaration().keys) known.push_back(key.name);
  } else {
    for (const auto& child : section.declaration().sections) {
      const std::size_t space = name.rfind(' ');
      const bool has_name = child.form == Form::named && space != std::string::npos;
      known.push_back(has_name ? child.name + name.substr(space) : child.heading());
    }
  }
  std::vector<std::string> owners;
  find_owners(declarations(), "", folded(name), is_key, owners);

  std::string remedy = suggestion(name, known);
  if (!owners.empty()) {
    remedy += fmt::format(" A {} of that name belongs in {}{}", what, fmt::join(owners, " or "),
                          origin.line > 0 ? "; move it, or look for a missing 'end'." : ".");
  }
  if (remedy.empty() && known.empty()) remedy = " Close this subsection with 'end' first.";
  if (remedy.empty()) remedy = fmt::format(" Use one of: {}.", fmt::join(known, ", "));
  const std::string place = section.path().empty() ? "at the top level" : "in " + section.path();
  return {origin, fmt::format("unknown {} {} {}.{}", what, excerpt(name), place, remedy)};
}

}  // namespace

Settings::Settings(const SectionDeclaration& declaration, std::string path, std::string name)
    : declaration_(&declaration), path_(std::move(path)), name_(std::move(name)) {
  for (const SectionDeclaration& child : declaration.sections) {
    if (child.form == Form::named) continue;
    by_title_[folded(child.name)] = &sections.emplace_back(child, join_path(path_, child.name));
  }
}

Settings& Settings::open(const std::string& title, const Origin& at) {
  const std::string text = plain(title);
  std::string index = folded(text);
  for (const SectionDeclaration& child : declaration_->sections) {
    if (child.form != Form::named || (index + " ").rfind(folded(child.name) + " ", 0) != 0)
      continue;
    const std::string name(unquoted(std::string_view(text).substr(child.name.size())));
    if (name.empty() && child.has_single_form) {
      index = folded(child.name);
      break;
    }
    if (name.empty() && child.name == "Table") {
      throw InputError(
          at,
          "the subsection 'Table' needs the name by which formulas call it, as in 'Table feed'.");
    }
    if (name.empty()) {
      throw InputError(at, fmt::format("the subsection '{0}' needs the name of a boundary, as in "
                                       "'{0} inlet' or '{0} default'.",
                                       child.name));
    }
    const std::string full_title = child.name + " " + name;
    index = folded(full_title);
    if (by_title_.count(index) == 0) {
      by_title_[index] = &sections.emplace_back(child, join_path(path_, full_title), name);
    }
    if (const Settings& known = *by_title_[index]; child.has_single_form && known.name() != name) {
      throw InputError(
          at, fmt::format("{} and {}, from {}, differ only in letter case. Spell them "
                          "alike if they are one, or else rename one.",
                          excerpt(full_title), excerpt(known.path()), known.origin.text()));
    }
    break;
  }
  const auto found = by_title_.find(index);
  if (found == by_title_.end()) throw unknown(*this, text, false, at);
  if (found->second->origin.file.empty()) found->second->origin = at;
  return *found->second;
}

std::string Settings::index_of(const std::string& key) const {
  return path_ == "Definitions" ? key : folded(key);
}

void Settings::set(Setting setting) {
  setting.key = plain(setting.key);
  const KeyDeclaration* declared = declaration_->find_key(setting.key);
  if (declared == nullptr) throw unknown(*this, setting.key, true, setting.origin);
  if (declaration_->form != Form::open) setting.key = declared->name;

  const std::string index = index_of(setting.key);
  const auto [first, is_first] =
      lines_.emplace(std::pair(setting.source.id, index), setting.origin.line);
  if (!is_first) {
    throw InputError(setting.origin,
                     fmt::format("{} is set twice in this file: here and on line {}. Remove one "
                                 "of the two.",
                                 join_path(path_, setting.key), first->second));
  }
  const auto [position, is_new] = positions_.emplace(index, settings_.size());
  if (is_new) settings_.emplace_back();
  settings_[position->second] = std::move(setting);
}

const Setting* Settings::find(const std::string& key) const {
  const auto position = positions_.find(index_of(key));
  return position == positions_.end() ? nullptr : &settings_[position->second];
}

}  // namespace slabflow::problem::case_file
