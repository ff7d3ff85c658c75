#include "slabflow/output/summary.h"

#include <array>
#include <cstdint>
#include <nlohmann/json.hpp>

#include "slabflow/output/files.h"
#include "slabflow/output/tables.h"
#include "slabflow/support/errors.h"

namespace slabflow::output {
namespace {

using Json = nlohmann::ordered_json;

constexpr int summary_format = 1;

Json number(std::optional<double> value) { return value ? Json(*value) : Json(); }

Json as_json(const problem::Problem& problem, const Summary& summary) {
  Json json;
  json["status"] = status_name(summary.status);
  const adapt::LoopRow row = summary.row.value_or(adapt::LoopRow());
  for (const Figure& figure : figures(row)) {
    Json& field = json[figure.name];
    if (!summary.row || !figure.value) continue;
    field = figure.is_count ? Json(static_cast<std::int64_t>(*figure.value)) : Json(*figure.value);
  }
  const bool can_correct = row.goal && row.estimate && !problem.leading_goal().is_error();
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
  const Json blank = as_json({}, {});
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

}  // namespace slabflow::output
