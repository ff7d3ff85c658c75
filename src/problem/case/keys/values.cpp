#include "slabflow/problem/case/values.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <utility>

#include "slabflow/formula/substitution.h"
#include "slabflow/problem/case/text.h"

namespace slabflow::problem::case_file {
namespace {

using formula::Formula;

std::string without_spaces(std::string text) {
  text.erase(std::remove(text.begin(), text.end(), ' '), text.end());
  return text;
}

/// Tolerates a separator after the last part.
std::vector<std::string> parts_of(const std::string& text, char separator) {
  std::vector<std::string> parts = split(text, separator);
  if (parts.back().empty()) parts.pop_back();
  return parts;
}

}  // namespace

void Context::use_region(const RegionUse& use) {
  const auto is_same = [&](const RegionUse& other) { return other.name == use.name; };
  if (std::none_of(region_uses.begin(), region_uses.end(), is_same)) region_uses.push_back(use);
}

Value::Value(Settings& section, const std::string& key, Context& context)
    : section_(&section),
      key_(key),
      declaration_(section.declaration().find_key(key)),
      setting_(section.find(key)),
      context_(&context) {
  if (declaration_ == nullptr) throw std::logic_error("the key " + path() + " is not declared");
}

Origin Value::origin() const {
  if (setting_ != nullptr) return setting_->origin;
  return section_->origin.file.empty() ? context_->case_file : section_->origin;
}

bool Value::is_changed() const {
  return is_set() && folded(setting_->value) != declaration_->default_value;
}

bool Value::is_vector() const {
  const std::string text = folded(written());
  const std::vector<std::string>& keywords = declaration_->keywords;
  return split(text, ';').size() > 1 ||
         std::find(keywords.begin(), keywords.end(), text) != keywords.end();
}

bool Value::overrides(const Value& other) const {
  if (setting_ == nullptr || other.setting_ == nullptr) return false;
  const Source& source = setting_->source;
  return setting_->order > other.setting_->order && source.id != other.setting_->source.id &&
         source.depth <= other.setting_->source.depth;
}

const Value& Value::latest(std::initializer_list<std::reference_wrapper<const Value>> values) {
  const auto order = [](const Value& value) { return value.is_set() ? value.setting_->order : 0; };
  return *std::max_element(values.begin(), values.end(),
                           [&](const Value& a, const Value& b) { return order(a) < order(b); });
}

std::string Value::written() const {
  return setting_ != nullptr ? plain(setting_->value) : declaration_->default_value;
}

std::string Value::required() const {
  std::string text = written();
  if (!text.empty()) return text;
  if (!declaration_->default_value.empty()) {
    refuse(fmt::format("has no value. Give one, or leave the key out for its default, {}.",
                       declaration_->default_value));
  }
  refuse(
      fmt::format("is missing. Add 'set {} = ...' to the subsection {}.", key_, section_->path()));
}

bool Value::is(const std::string& keyword) const {
  if (folded(written()) != keyword) return false;
  record(keyword, keyword);
  return true;
}

std::size_t Value::keyword(const std::vector<std::string>& further) const {
  std::vector<std::string> keywords = declaration_->keywords;
  keywords.insert(keywords.end(), further.begin(), further.end());
  const std::string text = required();
  for (std::size_t i = 0; i < keywords.size(); ++i) {
    if (is(folded(keywords[i]))) return i;
  }
  refuse(fmt::format("cannot be {}.{} The choices are: {}.", excerpt(text),
                     suggestion(text, keywords), fmt::join(keywords, ", ")));
}

std::string Value::text() const {
  std::string text = required();
  record(text, without_spaces(text));
  return text;
}

std::string Value::file() const {
  if (setting_->value.find_first_of("\r\n") != std::string::npos) {
    refuse("has a line break in it. Rename the file.");
  }
  std::string path = resolve_path(setting_->value, setting_->source);
  std::error_code error;
  const std::string absolute =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  record(error ? path : absolute, "file");
  return path;
}

Formula Value::parse(const std::string& text, const std::string& variables) const {
  if (has_decimal_comma(text)) {
    refuse(
        fmt::format("has a decimal comma in {}. Write a decimal point, as in 0.5.", excerpt(text)));
  }
  if (split(text, ';').size() > 1) {
    refuse(fmt::format("takes one component here, but {} has {}. Remove the ';'.", excerpt(text),
                       split(text, ';').size()));
  }
  Formula result;
  try {
    result = formula::parse(text, context_->definitions, context_->tables);
  } catch (const formula::SyntaxError& error) {
    if (folded(text) == "exact" || folded(text) == "manufactured") {
      refuse(fmt::format("cannot be {} here. Write it out as a formula.", excerpt(text)));
    }
    const std::string keyword = suggestion(text, declaration_->keywords);
    if (!keyword.empty()) refuse(fmt::format("cannot be {}.{}", excerpt(text), keyword));
    throw InputError(origin(), path() + ": " + error.what());
  }
  for (int i = 0; i < 4; ++i) {
    const char name = "xyzt"[i];
    if (variables.find(name) != std::string::npos) continue;
    if (!result.depends_on(static_cast<formula::Variable>(i))) continue;
    if (variables.empty()) {
      refuse(fmt::format("must be a number, but {} depends on {}.", excerpt(text), name));
    }
    if (name == 'z' && variables[0] == 'x') {
      refuse("uses z, but the case is in 2D. Remove z, or set Dimension = 3.");
    }
    refuse(fmt::format("may depend only on {}, but uses {}.", fmt::join(variables, ", "), name));
  }
  if (result.depends_on_region() && variables.find('x') == std::string::npos) {
    refuse(
        variables.empty()
            ? fmt::format("must be a number, but {} depends on a region.", excerpt(text))
            : fmt::format("may depend only on {}, but uses a region.", fmt::join(variables, ", ")));
  }
  for (const std::string& name : formula::regions_in({result}))
    context_->use_region({name, path(), origin()});
  if (!context_->why_timeless.empty() && result.depends_on(formula::Variable::t)) {
    refuse("depends on t, but " + context_->why_timeless);
  }
  return result;
}

double Value::parse_number(const std::string& text) const {
  const double value = parse(text, "")();
  if (!std::isfinite(value)) {
    refuse(fmt::format("must be a finite number, but {} is {}.", excerpt(text),
                       std::isnan(value) ? "NaN" : "infinite"));
  }
  return value;
}

double Value::number() const {
  const std::string text = required();
  double value = parse_number(text);
  if (declaration_->kind == Kind::integer) {
    if (std::abs(value - std::round(value)) > 1e-9) {
      refuse(fmt::format("must be an integer, but is {}.", value));
    }
    value = std::round(value);
  }
  if (!declaration_->range.contains(value)) {
    refuse(fmt::format("must be {}, but is {}.", declaration_->range.text(), value));
  }
  record(text, fmt::to_string(value));
  return value;
}

std::optional<double> Value::optional_number() const {
  if (!is_set() && declaration_->default_value.empty()) return std::nullopt;
  for (const std::string& keyword : declaration_->keywords) {
    if (is(keyword)) return std::nullopt;
  }
  return number();
}

int Value::integer() const { return static_cast<int>(number()); }

Formula Value::formula(const std::string& variables) const {
  Formula result = parse(text(), variables);
  if (result.is_constant()) record(written(), fmt::to_string(result()));
  return result;
}

Data Value::scalar() const { return data({formula(space_and_time())}); }

std::vector<std::string> Value::components(const std::string& text) const {
  std::vector<std::string> parts = parts_of(text, ';');
  if (static_cast<int>(parts.size()) == context_->dim) return parts;
  const std::string keyword = suggestion(text, declaration_->keywords);
  refuse(fmt::format("needs {0} components in {0}D, but {1} has {2}.{3}", context_->dim,
                     excerpt(text), parts.size(),
                     keyword.empty() ? fmt::format(" Separate them with ';', as in '1; 0{}'.",
                                                   context_->dim == 3 ? "; 0" : "")
                                     : keyword));
}

Data Value::vector() const {
  std::vector<Formula> formulas(context_->dim);
  if (!is("zero")) {
    const std::vector<std::string> parts = components(text());
    for (int d = 0; d < context_->dim; ++d) formulas[d] = parse(parts[d], space_and_time());
  }
  return data(std::move(formulas));
}

Point Value::parse_point(const std::string& text) const {
  const std::vector<std::string> parts = components(text);
  Point point{};
  for (int d = 0; d < context_->dim; ++d) point[d] = parse_number(parts[d]);
  return point;
}

Point Value::point() const {
  const Point point = parse_point(required());
  record(written(), fmt::to_string(fmt::join(point.begin(), point.begin() + context_->dim, "; ")));
  return point;
}

std::vector<std::string> Value::items() const {
  if (!is_set()) return {};
  const std::string list = text();
  if (declaration_->kind != Kind::names && has_decimal_comma(list)) {
    refuse(
        fmt::format("may have a decimal comma in {}. Write a decimal point, as in 0.5, or put "
                    "a space after a comma that separates two entries.",
                    excerpt(list)));
  }
  std::vector<std::string> parts = parts_of(list, ',');
  if (std::find(parts.begin(), parts.end(), "") != parts.end()) {
    refuse("has an empty entry. Remove the extra comma.");
  }
  return parts;
}

std::vector<double> Value::numbers() const {
  if (split(written(), ';').size() > 1) refuse("is a list. Separate its entries with ', '.");
  std::vector<double> numbers;
  for (const std::string& item : items()) numbers.push_back(parse_number(item));
  return numbers;
}

std::vector<Point> Value::points() const {
  std::vector<Point> points;
  for (const std::string& item : items()) points.push_back(parse_point(item));
  return points;
}

Data Value::data(std::vector<Formula> components) const {
  return {std::move(components), path(), origin()};
}

void Value::record(const std::string& text, const std::string& identity) const {
  if (text.empty()) {
    section_->used.erase(key_);
    return;
  }
  UsedKey& used =
      section_->used.emplace(key_, UsedKey{"", "", section_->used.size()}).first->second;
  used.text = text;
  used.identity = identity;
}

void Value::refuse(const std::string& cause) const {
  throw InputError(origin(), path() + " " + cause);
}

void Value::note(const std::string& remark) const {
  context_->notes.push_back(fmt::format("{}: {} {}", origin().text(), path(), remark));
}

std::string Value::no_effect_with(const Value& selector) const {
  const auto used = selector.section_->used.find(selector.key_);
  return fmt::format("has no effect with {} = {}{}.", selector.path(),
                     used != selector.section_->used.end() ? used->second.text : selector.written(),
                     selector.is_set() ? "" : " (the default)");
}

void Value::refuse_if_set(const Value& selector, const std::string& remedy) const {
  if (is_changed() && !selector.overrides(*this)) refuse(no_effect_with(selector) + " " + remedy);
  note_if_set(selector);
}

void Value::note_if_set(const Value& selector) const {
  // What was typed for this very run should never be dropped in silence.
  if (is_changed() && (!selector.overrides(*this) || setting_->source.depth == 0)) {
    note(no_effect_with(selector));
  }
}

std::vector<Section> Section::all(const std::string& name) const {
  std::vector<Section> found;
  for (Settings& child : settings_->sections) {
    if (child.declaration().name == name) found.emplace_back(child, *context_);
  }
  return found;
}

}  // namespace slabflow::problem::case_file
