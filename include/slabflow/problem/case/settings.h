#pragma once

#include <functional>
#include <list>
#include <map>
#include <string>
#include <vector>

#include "slabflow/problem/case/declarations.h"
#include "slabflow/support/errors.h"

// What the files and overrides of a case say, as text, and what a run made of it.
namespace slabflow::problem::case_file {

/// One reading of a file, or one --set.
struct Source {
  int id = 0;
  /// 0 for --set, 1 for the case file, and one more for each include.
  int depth = 0;
  /// What paths are relative to.
  std::string folder;
};

struct Setting {
  std::string key;
  std::string value;
  Origin origin;
  Source source;
  /// Counts settings in the order in which they were read, from 1.
  int order = 0;
};

/// A key that the run uses.
struct UsedKey {
  /// As a case file would give it.
  std::string text;
  /// In a form that is the same for equal values.
  std::string identity;
  /// Counts the used keys of a section.
  std::size_t order = 0;
};

/// A section with its subsections.
class Settings {
 public:
  explicit Settings(const SectionDeclaration& declaration = declarations(), std::string path = "",
                    std::string name = "");
  Settings(const Settings&) = delete;
  Settings& operator=(const Settings&) = delete;

  /// The subsection that a line `subsection TITLE` opens. Throws InputError.
  Settings& open(const std::string& title, const Origin& origin);
  /// Adds or overrides a key. Throws InputError.
  void set(Setting setting);
  /// Null if the key is not set.
  const Setting* find(const std::string& key) const;

  const SectionDeclaration& declaration() const { return *declaration_; }
  /// As in "Flow/Boundary inlet".
  const std::string& path() const { return path_; }
  /// As in "inlet"; empty unless the section is a named one.
  const std::string& name() const { return name_; }
  /// In the order in which they were first set.
  const std::vector<Setting>& all() const { return settings_; }

  /// Where the section was first opened; empty if it never was.
  Origin origin;
  /// Every single section that is declared, then the named ones.
  std::list<Settings> sections;
  std::map<std::string, UsedKey> used;

 private:
  std::string index_of(const std::string& key) const;

  const SectionDeclaration* declaration_;
  std::string path_, name_;
  std::vector<Setting> settings_;
  std::map<std::string, std::size_t> positions_;
  std::map<std::string, Settings*> by_title_;
  /// The line on which each source set each key.
  std::map<std::pair<int, std::string>, int> lines_;
};

/// Gives a file's bytes, or throws an InputError at the origin.
using FileReader = std::function<std::string(const std::string& path, const Origin&)>;

/// The FileReader for case files on disk. It stops just past the size that they may have.
std::string read_case_bytes(const std::string& path, const Origin& origin);

/// Reads the case file at `path`, which holds `bytes`, and then the overrides. Throws InputError.
void read_settings(Settings& top, const std::string& bytes, const std::string& path,
                   const std::vector<std::string>& overrides, const FileReader& read_file);

/// The file that `name` stands for in `source`.
std::string resolve_path(const std::string& name, const Source& source);

/// The used keys as a case file.
std::string used_parameters(const Settings& top);

/// Adds an entry for the names of the goals, in their order, if they have names.
void add_goal_names(const Settings& top, std::map<std::string, std::string>& values);

/// See Case::identity; the hash of a mesh file is left to the caller.
std::map<std::string, std::string> used_identity(const Settings& top);

}  // namespace slabflow::problem::case_file
