#include "slabflow/output/report/summary_goals.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>

namespace slabflow::output::report {
namespace {

using Json = nlohmann::ordered_json;

/// Null if there is none.
const Json& member(const Json& object, const char* name) {
  static const Json none;
  const auto found = object.find(name);
  return found == object.end() ? none : *found;
}

double number(const Json& value) { return value.is_number() ? value.get<double>() : NAN; }

std::string text(const Json& value) {
  return json_string(value.is_string() ? value.get<std::string>() : "");
}

std::string place(const Json& coordinates) {
  std::vector<std::string> numbers;
  for (std::size_t d = 0; coordinates.is_array() && d < coordinates.size() && d < 3; ++d)
    numbers.push_back(json_number(number(coordinates[d]), 8));
  return json_array(numbers);
}

std::vector<std::string> sensitivities(const Json& by_constant) {
  std::vector<std::pair<double, std::string>> sized;
  for (const auto& entry : by_constant.items()) {
    JsonMembers members = {{"constant", json_string(entry.key(), longest_name)}};
    for (const char* name : {"value", "change", "at"})
      members.emplace_back(name, json_number(number(member(entry.value(), name)), 8));
    const double size =
        std::abs(number(member(entry.value(), "at")) * number(member(entry.value(), "value")));
    sized.emplace_back(std::isnan(size) ? 0 : size, json_object(members));
  }
  std::stable_sort(sized.begin(), sized.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  std::vector<std::string> objects;
  objects.reserve(sized.size());
  for (const auto& [size, object] : sized) objects.push_back(object);
  return objects;
}

DescribedGoal describe(const std::string& label, const Json& source) {
  DescribedGoal goal;
  goal.label = label;
  goal.is_named = label != lone_goal_label || member(source, "named") == true;
  goal.has_tolerance = member(source, "met").is_boolean();
  goal.is_unmet = member(source, "met") == false;
  goal.is_curve = member(source, "when") == "curve";
  for (const char* name : {"type", "quantity", "when"})
    goal.kind.emplace_back(name, text(member(source, name)));
  for (const char* name :
       {"goal", "error_bound", "estimate", "error", "time", "tolerance", "relative_tolerance"})
    goal.figures.emplace_back(name, json_number(number(member(source, name))));
  goal.figures.emplace_back("place", place(member(source, "place")));
  if (goal.has_tolerance) goal.figures.emplace_back("met", goal.is_unmet ? "false" : "true");
  goal.sensitivities = sensitivities(member(source, "sensitivities"));
  return goal;
}

}  // namespace

std::vector<DescribedGoal> described_goals(const std::filesystem::path& summary) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(summary, ignored)) return {};
  const auto is_shallow = [](int depth, Json::parse_event_t, Json&) {
    return depth <= deepest_json;
  };
  const Json all = Json::parse(std::ifstream(summary), is_shallow, /*allow_exceptions=*/false);
  std::vector<DescribedGoal> goals;
  if (const Json& by_label = member(all, "goals"); by_label.is_object())
    for (const auto& entry : by_label.items())
      goals.push_back(describe(entry.key(), entry.value()));
  return goals;
}

}  // namespace slabflow::output::report
