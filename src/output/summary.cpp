#include "slabflow/output/summary.h"

#include <array>
#include <cstdint>
#include <nlohmann/json.hpp>

#include "slabflow/output/files.h"
#include "slabflow/output/goal_status.h"
#include "slabflow/output/goal_summary.h"
#include "slabflow/output/tables.h"
#include "slabflow/support/errors.h"

namespace slabflow::output {
namespace {

using Json = nlohmann::ordered_json;

constexpr int summary_format = 1;

Json number(std::optional<double> value) { return value ? Json(*value) : Json(); }

std::optional<double> number_at(const Json& object, const char* key) {
  const Json value = object.value(key, Json());
  return value.is_number() ? std::optional(value.get<double>()) : std::nullopt;
}

/// The estimate of a norm is a norm, and that of a curve may belong to another time than its peak.
bool can_be_corrected(const problem::Goal& goal) {
  return !goal.is_error() && !goal.is_curve() && goal.type != problem::Goal::Type::field;
}

/// The members that are columns of a sweep.
Json columns_as_json(const problem::Problem& problem, const Summary& summary) {
  Json json;
  json["status"] = status_name(summary.status);
  const adapt::LoopRow row = for_leading_goal(problem, summary.row.value_or(adapt::LoopRow()));
  for (const Figure& figure : figures(row)) {
    Json& field = json[figure.name];
    if (!summary.row || !figure.value) continue;
    field = figure.is_count ? Json(static_cast<std::int64_t>(*figure.value)) : Json(*figure.value);
  }
  const bool can_correct = row.goal && row.estimate && can_be_corrected(problem.leading_goal());
  json["corrected_goal"] = can_correct ? Json(*row.goal + *row.estimate) : Json();
  json["minimum"] = number(summary.figures.minimum);
  json["maximum"] = number(summary.figures.maximum);
  json["mass_defect"] = number(summary.figures.mass_defect);
  json["peak_memory_mb"] = number(summary.figures.peak_memory_mb);
  json["version"] = SLABFLOW_VERSION;
  json["format"] = summary_format;
  json["case"] = problem.name;
  json["goal_type"] = problem.leading_goal().type_name;
  json["tolerance"] = problem.leading_goal().tolerance;
  json["relative_tolerance"] = problem.leading_goal().relative_tolerance;
  json["message"] = summary.message;
  json["iterations"] = summary.figures.iterations;
  json["phase_seconds"] = summary.figures.phase_seconds;
  json["warnings"] = summary.warnings;
  json["steady"] = problem.is_steady();
  json["goal_quantity"] = problem.leading_goal().quantity.text;
  return json;
}

Json as_json(const problem::Problem& problem, const Summary& summary) {
  Json json = columns_as_json(problem, summary);
  json["goals"] =
      goals_as_json(problem, summary.row ? summary.row->goals : std::vector<adapt::GoalRow>());
  std::vector<std::string> bare;
  if (!json["goal"].is_null() && json["error_bound"].is_null()) bare.emplace_back("goal");
  for (const char* name : {"corrected_goal", "minimum", "maximum"})
    if (!json[name].is_null()) bare.emplace_back(name);
  for (const std::string& path : without_error_bar(json["goals"])) bare.push_back(path);
  json["without_error_bar"] = bare;
  return json;
}

std::string as_cell(const Json& value) {
  if (value.is_null()) return "";
  if (value.is_string()) return value.get<std::string>();
  if (value.is_array()) {
    std::string lines;
    for (const Json& entry : value) lines += (lines.empty() ? "" : "\n") + as_cell(entry);
    return lines;
  }
  return value.is_number() ? format_number(value.get<double>()) : value.dump();
}

}  // namespace

const char* status_name(Status status) {
  constexpr std::array names{"converged", "completed", "limit", "failed"};
  return names.at(static_cast<std::size_t>(status));
}

void write_summary(const std::filesystem::path& path, const problem::Problem& problem,
                   const Summary& summary) {
  // File names, and so messages, need not be UTF-8.
  const auto on_bad_text = Json::error_handler_t::replace;
  write_file(path, as_json(problem, summary).dump(2, ' ', false, on_bad_text) + "\n");
}

std::vector<std::string> summary_names() {
  const Json blank = columns_as_json({}, {});
  std::vector<std::string> names;
  for (const auto& field : blank.items()) names.push_back(field.key());
  return names;
}

std::map<std::string, std::string> read_summary(const std::filesystem::path& path) {
  Json json;
  try {
    json = Json::parse(read_file(path), nullptr, /*allow_exceptions=*/false);
  } catch (const RunError&) {
    return {};
  }
  if (!json.is_object()) return {};
  std::map<std::string, std::string> cells;
  for (const auto& field : json.items()) cells[field.key()] = as_cell(field.value());
  return cells;
}

std::vector<SummaryGoal> summary_goals(const std::map<std::string, std::string>& cells) {
  const auto cell = cells.find("goals");
  if (cell == cells.end()) return {};
  std::vector<SummaryGoal> goals;
  try {
    const Json json = Json::parse(cell->second);
    for (const auto& entry : json.items()) {
      const Json& members = entry.value();
      SummaryGoal& goal = goals.emplace_back();
      goal.label = entry.key();
      goal.type = members.at("type").get<std::string>();
      goal.is_named = members.at("named").get<bool>();
      goal.is_curve = members.at("when") == "curve";
      goal.misses_tolerance = members.at("met") == false;
      goal.goal = number_at(members, "goal");
      goal.error_bound = number_at(members, "error_bound");
      for (const auto& by : members.at("sensitivities").items())
        goal.sensitivities.emplace_back(by.key(), number_at(by.value(), "value"));
    }
  } catch (const Json::exception&) {
    return {};
  }
  return goals;
}

}  // namespace slabflow::output
