#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "slabflow/problem/case/settings.h"
#include "slabflow/problem/mesh_description.h"
#include "slabflow/problem/problem.h"

// From a key's text to its value. Whatever is read here is recorded as used.
namespace slabflow::problem::case_file {

/// What all values of a case share.
struct Context {
  /// Stands in for a section that is missing.
  Origin case_file;
  int dim = 2;
  formula::Definitions definitions;
  std::vector<std::string> notes;
  /// While it is set, formulas with t are refused for this reason.
  std::string why_timeless{};
  formula::Tables tables{};
  /// The first use of each name.
  std::vector<RegionUse> region_uses{};

  void use_region(const RegionUse& use);
};

/// One key, set or not. Every reading function throws InputError.
class Value {
 public:
  Value(Settings& section, const std::string& key, Context& context);

  /// As in "Transport/Source".
  std::string path() const { return join_path(section_->path(), key_); }
  /// Where the key is set, or else where its section starts.
  Origin origin() const;
  /// Whether the case gives it a value.
  bool is_set() const { return setting_ != nullptr && !setting_->value.empty(); }
  /// Whether it is set to something other than its default.
  bool is_changed() const;
  /// Whether it is written as a vector, or as a keyword for one.
  bool is_vector() const;
  /// Whether an including file or --set gave it its value after `other` got its own.
  bool overrides(const Value& other) const;
  /// Of several keys that do not go together, the one that was set last.
  static const Value& latest(std::initializer_list<std::reference_wrapper<const Value>> values);

  /// Whether the value is this keyword.
  bool is(const std::string& keyword) const;
  /// The index of the value among the declared keywords, followed by `further` ones.
  std::size_t keyword(const std::vector<std::string>& further = {}) const;
  template <typename Enum>
  Enum choice() const {
    return static_cast<Enum>(keyword());
  }
  std::string text() const;
  /// A path that can be opened from the working folder. The key must be set.
  std::string file() const;
  double number() const;
  /// Empty if the value is missing or a keyword.
  std::optional<double> optional_number() const;
  int integer() const;
  /// A formula in the variables whose letters are given.
  formula::Formula formula(const std::string& variables) const;
  Data scalar() const;
  Data vector() const;
  Point point() const;
  /// These three are empty if the key is not set.
  std::vector<std::string> items() const;
  std::vector<double> numbers() const;
  std::vector<Point> points() const;

  /// Data under this key's name and origin.
  Data data(std::vector<formula::Formula> components) const;
  /// Records the key as used with this value; an empty `text` records it as not used.
  void record(const std::string& text, const std::string& identity) const;

  /// Throws "PATH CAUSE".
  [[noreturn]] void refuse(const std::string& cause) const;
  void note(const std::string& remark) const;
  /// For a key that does not apply, given the value of `selector`. It is a mistake to set it,
  /// unless the selector overrides it.
  void refuse_if_set(const Value& selector, const std::string& remedy) const;
  /// The same where it does no harm.
  void note_if_set(const Value& selector) const;

 private:
  /// The plain value or the default; may be empty.
  std::string written() const;
  std::string required() const;
  std::string no_effect_with(const Value& selector) const;
  formula::Formula parse(const std::string& text, const std::string& variables) const;
  double parse_number(const std::string& text) const;
  Point parse_point(const std::string& text) const;
  std::vector<std::string> components(const std::string& text) const;
  std::string space_and_time() const { return context_->dim == 2 ? "xyt" : "xyzt"; }

  Settings* section_;
  std::string key_;
  const KeyDeclaration* declaration_;
  const Setting* setting_;
  Context* context_;
};

/// One section, present or not.
class Section {
 public:
  Section(Settings& settings, Context& context) : settings_(&settings), context_(&context) {}

  Value operator[](const std::string& key) const { return {*settings_, key, *context_}; }
  /// All subsections that are declared under this name.
  std::vector<Section> all(const std::string& name) const;
  Section section(const std::string& name) const { return all(name).at(0); }
  /// The same section, read with other definitions.
  Section under(Context& context) const { return {*settings_, context}; }

  bool is_present() const { return !settings_->origin.file.empty(); }
  const Settings& settings() const { return *settings_; }
  Context& context() const { return *context_; }

 private:
  Settings* settings_;
  Context* context_;
};

}  // namespace slabflow::problem::case_file
