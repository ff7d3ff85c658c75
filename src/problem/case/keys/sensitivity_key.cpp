#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "slabflow/problem/case/goal_keys.h"
#include "slabflow/problem/case/text.h"

namespace slabflow::problem::case_file {
namespace {

void check_constant(const Value& list, const std::string& name,
                    const formula::Definitions& definitions) {
  const auto found = definitions.find(name);
  if (found == definitions.end()) {
    std::vector<std::string> constants;
    for (const auto& [known, value] : definitions)
      if (value.is_constant()) constants.push_back(known);
    const std::string near = suggestion(name, constants);
    list.refuse(fmt::format("has {}, which is not in Definitions.{}", excerpt(name),
                            identifiers(name).size() > 1 ? " Separate the names with commas."
                            : near.empty()
                                ? " Define it there, and use it in the keys that it stands for."
                                : near));
  }
  if (!found->second.is_constant()) {
    list.refuse(
        fmt::format("has '{}', which depends on the place or the time. Give it a constant factor, "
                    "and name that.",
                    name));
  }
  if (!std::isfinite(found->second()))
    list.refuse(fmt::format("has '{}', which is not finite. Correct its definition.", name));
}

/// The derivative of a step in the solution lives on a level set, which no quadrature sees.
void refuse_steps_in_solution(const Value& list, const Problem& problem) {
  std::vector<bool> is_read(problem.goals.size());
  is_read.back() = true;
  for (std::size_t i = is_read.size(); i-- > 0;) {
    if (!is_read[i]) continue;
    const Goal& goal = problem.goals[i];
    for (const std::size_t operand : goal.operands) is_read[operand] = true;
    if (!formula::jumps_in_unknowns(goal.quantity.whole)) continue;
    list.refuse(
        fmt::format("cannot be computed, since {}/Quantity has a step in the solution. Smooth it, "
                    "as with tanh.",
                    goal.section()));
  }
}

}  // namespace

void read_sensitivities(const Section& section, Problem& problem) {
  const Value list = section["Sensitivities"];
  Goal& goal = problem.goals.back();
  if (goal.is_error() || goal.type == Goal::Type::none) {
    list.refuse_if_set(section["Type"], "Remove it, or choose a goal that reads the solution.");
    return;
  }
  std::vector<std::string>& names = goal.sensitivities;
  for (const std::string& item : list.items()) {
    const std::string name(unquoted(item));
    check_constant(list, name, section.context().definitions);
    if (std::find(names.begin(), names.end(), name) != names.end())
      list.refuse(fmt::format("has '{}' twice. Remove one of the two.", name));
    names.push_back(name);
  }
  if (names.empty()) return;
  list.record(list.text(), fmt::to_string(fmt::join(names, ",")));
  refuse_steps_in_solution(list, problem);
}

}  // namespace slabflow::problem::case_file
