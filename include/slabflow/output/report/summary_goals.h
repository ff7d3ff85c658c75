#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "slabflow/output/report/json_text.h"

namespace slabflow::output::report {

inline constexpr const char* lone_goal_label = "goal";
/// Of a goal or a constant, in bytes.
inline constexpr std::size_t longest_name = 120;

/// One of the `goals` of summary.json.
struct DescribedGoal {
  std::string label;
  bool is_named = false;
  bool has_tolerance = false;
  bool is_unmet = false;
  bool is_curve = false;
  /// Its type, quantity and when.
  JsonMembers kind;
  /// Its tolerances and its figures.
  JsonMembers figures;
  /// An object for each constant, those of largest relative size first.
  std::vector<std::string> sensitivities;
};

/// In the case's order. None if the file is missing or damaged, or is an earlier release's.
std::vector<DescribedGoal> described_goals(const std::filesystem::path& summary);

}  // namespace slabflow::output::report
