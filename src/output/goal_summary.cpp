#include "slabflow/output/goal_summary.h"

#include <nlohmann/json.hpp>

#include "slabflow/output/goal_status.h"
#include "slabflow/output/goal_tables.h"
#include "slabflow/support/assertion.h"

namespace slabflow::output {
namespace {

using Json = nlohmann::ordered_json;

template <typename Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

Json as_json(const problem::Goal& goal, const adapt::GoalRow* last, int dim) {
  const adapt::GoalRow row = last != nullptr ? *last : adapt::GoalRow();
  Json json;
  json["goal"] = last != nullptr ? Json(row.goal) : Json();
  json["error_bound"] = or_null(row.error_bound);
  json["estimate"] = or_null(row.estimate);
  json["error"] = or_null(row.error);
  json["time"] = or_null(row.time);
  json["place"] =
      row.place ? Json(std::vector<double>(row.place->begin(), row.place->begin() + dim)) : Json();
  json["sensitivities"] = Json::object();
  for (const adapt::Sensitivity& sensitivity : row.sensitivities) {
    json["sensitivities"][sensitivity.constant] = {{"value", sensitivity.value},
                                                   {"change", or_null(sensitivity.change)},
                                                   {"at", sensitivity.at}};
  }
  json["type"] = goal.type_name;
  json["quantity"] =
      goal.type == problem::Goal::Type::formula ? goal.expression_text : goal.quantity.text;
  json["when"] = goal.is_curve() ? "curve" : goal.at_final_time ? "final" : "all";
  json["tolerance"] = goal.tolerance;
  json["relative_tolerance"] = goal.relative_tolerance;
  json["met"] = or_null(is_met(goal, row));
  json["named"] = !goal.name.empty();
  json["curve_file"] = row.curve.empty() ? Json() : Json(curve_file(goal.name));
  return json;
}

}  // namespace

Json goals_as_json(const problem::Problem& problem, const std::vector<adapt::GoalRow>& rows) {
  SLABFLOW_ASSERT(rows.empty() || rows.size() == problem.goals.size());
  Json json = Json::object();
  if (!problem.has_goal()) return json;
  for (std::size_t i = 0; i < problem.goals.size(); ++i) {
    const problem::Goal& goal = problem.goals[i];
    json[goal.label()] = as_json(goal, rows.empty() ? nullptr : &rows[i], problem.dim);
  }
  return json;
}

std::vector<std::string> without_error_bar(const Json& goals) {
  std::vector<std::string> paths;
  for (const auto& entry : goals.items()) {
    const Json& goal = entry.value();
    const auto add = [&](const char* member) {
      if (!goal.at(member).empty()) paths.push_back("goals/" + entry.key() + "/" + member);
    };
    if (goal.at("error_bound").is_null()) add("goal");
    for (const char* member : {"time", "place", "sensitivities"}) add(member);
  }
  return paths;
}

}  // namespace slabflow::output
