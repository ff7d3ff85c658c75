#pragma once

#include <map>
#include <string>
#include <vector>

#include "slabflow/problem/problem.h"

namespace slabflow::problem {

struct Case {
  Problem problem;
  /// Every key as used, as a case file that repeats the run from any folder.
  std::string parameters;
  /// By key, the values that a resumed run must share with its checkpoint: all but tolerances,
  /// limits, the reference value and Output. A mesh file stands here by a hash of its content.
  std::map<std::string, std::string> identity;
  /// Things to tell the user that do not stop the run.
  std::vector<std::string> notes;
  /// Reasons why the answer may not be what the user meant, each with its remedy.
  std::vector<std::string> warnings;
};

/// Reads the case and its mesh, and runs every input check. Each override is "Section/Key=value";
/// `custom_goals` are further values of Goal/Type. Throws InputError.
Case read_case(const std::string& path, const std::vector<std::string>& overrides = {},
               const std::vector<std::string>& custom_goals = {});

/// The same for a case held in memory, as if it were the file at `path`.
Case read_case_text(const std::string& text, const std::string& path,
                    const std::vector<std::string>& overrides = {},
                    const std::vector<std::string>& custom_goals = {});

/// The problem as understood, in several lines, for `--check`.
std::string describe(const Problem& problem);

/// The characteristic times and the Péclet number, in a line or two.
std::string describe_scales(const Problem& problem);

enum class ReferenceFormat { prm, markdown, json };

/// Every key with its default and meaning, from the declarations.
std::string parameter_reference(ReferenceFormat format);

}  // namespace slabflow::problem
