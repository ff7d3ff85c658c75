#pragma once

#include <limits>
#include <string>
#include <vector>

// The one list of sections and keys. Reading, parameters.prm and the reference all come from it.
namespace slabflow::problem::case_file {

enum class Kind { integer, number, formula, vector, point, times, points, names, text, path, word };

/// The values that a number may take.
struct Range {
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
  bool open = false;

  bool contains(double value) const;
  /// As in "positive" or "from 0 to 1"; empty if every number is in it.
  std::string text() const;
};

struct KeyDeclaration {
  std::string name;
  Kind kind = Kind::formula;
  /// Empty if there is none.
  std::string default_value;
  std::string meaning;
  /// For Kind::word all values, in the order of their enum; otherwise further ones.
  std::vector<std::string> keywords = {};
  Range range = {};
  /// Whether a resumed run may differ from its checkpoint in this key.
  bool free_on_resume = false;
};

struct SectionDeclaration {
  enum class Form {
    single,
    /// Any number of them, told apart by a name after this one: "Boundary inlet".
    named,
    /// Users choose the keys; `keys` holds one that stands for them all.
    open
  };
  std::string name;
  Form form = Form::single;
  std::string meaning;
  std::vector<KeyDeclaration> keys;
  std::vector<SectionDeclaration> sections = {};
  /// Whether it is the named form of a single section, whose keys it has.
  bool has_single_form = false;

  /// The name, followed by "NAME" for a named section.
  std::string heading() const { return form == Form::named ? name + " NAME" : name; }
  /// Ignores letter case; null if there is no such key.
  const KeyDeclaration* find_key(const std::string& key) const;
};

/// The top level of a case file.
const SectionDeclaration& declarations();

/// "Section/Key", or "Key" at the top level.
std::string join_path(const std::string& section, const std::string& name);

/// For "Section/Key". The stored identity of a run may hold such a key, which then does not count.
bool is_free_on_resume(const std::string& path);

}  // namespace slabflow::problem::case_file
