#include "slabflow/cli/goal_wording.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "slabflow/adapt/stopping.h"
#include "slabflow/support/assertion.h"

namespace slabflow::cli {
namespace {

using Type = problem::Goal::Type;

std::string with_meaningful_digits(double value, double bound) {
  const double known = std::floor(std::log10(std::abs(value))) - std::floor(std::log10(bound));
  const int digits = std::isnan(known) ? 3 : static_cast<int>(std::clamp(known + 3, 3., 16.));
  return fmt::format("{:#.{}g}", value, digits);
}

std::string as_error(const std::string& subject, double norm) {
  return fmt::format("{} = {:.3e}", subject, norm);
}

std::string as_number(const std::string& subject, double value, std::optional<double> bound) {
  return subject + " = " + with_error_bar(value, bound);
}

std::string as_curve(const std::string& subject, double peak, std::optional<double> bound) {
  return as_number("peak of " + subject, peak, bound) +
         (bound ? " (the bound holds at every time)" : "");
}

std::string as_field(const std::string& name, double norm, std::optional<double> bound) {
  const std::string subject = name.empty() ? "the field" : name;
  if (!bound) return as_number("L2 norm of " + subject, norm, bound);
  return fmt::format("L2 norm of {} = {} (L2 error at most {:.2e})", subject,
                     with_meaningful_digits(norm, *bound), *bound);
}

/// The goals that miss their tolerance, and of which the condition holds.
template <typename Condition>
std::vector<const problem::Goal*> missing(const problem::Problem& problem,
                                          const adapt::LoopRow& row, const Condition& holds) {
  SLABFLOW_ASSERT(row.goals.empty() || row.goals.size() == problem.goals.size());
  std::vector<const problem::Goal*> goals;
  for (std::size_t i = 0; i < row.goals.size(); ++i) {
    const problem::Goal& goal = problem.goals[i];
    if (adapt::misses_tolerance(goal, row.goals[i]) && holds(goal, row.goals[i]))
      goals.push_back(&goal);
  }
  return goals;
}

/// "The goal", "The goal 'a'" or "The goals 'a', 'b' and 'c'".
std::string listed(const std::vector<const problem::Goal*>& goals) {
  std::string text = goals.size() == 1 ? "The goal" : "The goals";
  for (std::size_t i = 0; i < goals.size() && !goals[i]->name.empty(); ++i)
    text += fmt::format("{} '{}'",
                        i == 0                 ? ""
                        : i + 1 < goals.size() ? ","
                                               : " and",
                        goals[i]->name);
  return text;
}

}  // namespace

std::string with_error_bar(double value, std::optional<double> bound) {
  if (!bound) return fmt::format("{:.8g} (no error bound)", value);
  return fmt::format("{} +- {:.2e}", with_meaningful_digits(value, *bound), *bound);
}

std::string definition(const problem::Goal& goal) {
  if (goal.type == Type::formula) return goal.expression_text;
  return goal.type_name + (goal.quantity.text.empty() ? "" : " of " + goal.quantity.text);
}

std::string answer(const problem::Problem& problem, const adapt::LoopRow& row) {
  if (row.goals.empty()) return "";
  const problem::Goal& goal = problem.leading_goal();
  const adapt::GoalRow& result = row.goals.at(problem.leading_index());
  const std::string subject = goal.name.empty() ? definition(goal) : goal.name;
  if (goal.is_error()) return as_error(subject, result.goal);
  if (goal.is_curve()) return as_curve(subject, result.goal, result.error_bound);
  if (goal.type == Type::field)
    return as_field(goal.name.empty() ? goal.quantity.text : goal.name, result.goal,
                    result.error_bound);
  return as_number(subject, result.goal, result.error_bound);
}

std::string answer(const output::SummaryGoal& goal) {
  SLABFLOW_ASSERT(goal.goal.has_value());
  const std::string& subject = goal.is_named ? goal.label : goal.type;
  if (goal.is_curve) return as_curve(subject, *goal.goal, goal.error_bound);
  if (goal.type == "field")
    return as_field(goal.is_named ? goal.label : "", *goal.goal, goal.error_bound);
  if (goal.error_bound == goal.goal) return as_error(subject, *goal.goal);
  return as_number(subject, *goal.goal, goal.error_bound);
}

std::string missed_tolerances(const problem::Problem& problem, const adapt::LoopRow& row) {
  const auto goals = missing(problem, row, [](const problem::Goal& goal, const adapt::GoalRow&) {
    return !goal.name.empty();
  });
  if (goals.empty()) return "";
  return listed(goals) + (goals.size() == 1 ? " missed its tolerance" : " missed their tolerances");
}

std::string advice_on_zero_goals(const problem::Problem& problem, const adapt::LoopRow& row) {
  // An error goal is its own bound.
  const auto goals =
      missing(problem, row, [](const problem::Goal& goal, const adapt::GoalRow& result) {
        return goal.tolerance == 0 && !goal.is_error() && result.error_bound &&
               std::abs(result.goal) <= *result.error_bound;
      });
  if (goals.empty()) return "";
  std::vector<std::string> keys;
  keys.reserve(goals.size());
  for (const problem::Goal* goal : goals) keys.push_back(goal->section() + "/Tolerance");
  return fmt::format(
      "{} may be zero, and then no relative tolerance can be met. Give an absolute {}",
      listed(goals), fmt::join(keys, " and "));
}

}  // namespace slabflow::cli
