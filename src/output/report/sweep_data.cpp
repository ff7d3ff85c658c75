#include <fmt/core.h>

#include <map>

#include "slabflow/output/report/columns.h"
#include "slabflow/output/report/json_text.h"
#include "slabflow/output/report/page_data.h"
#include "slabflow/output/report/summary_goals.h"
#include "slabflow/output/report/thinning.h"
#include "slabflow/output/run_folder.h"

namespace slabflow::output::report {
namespace {

constexpr std::size_t most_runs = 20'000;
constexpr std::size_t most_bytes = 4'500'000;

/// The distinct texts in order of appearance, and each row's index among them.
JsonMembers text_column(const Columns& table, std::size_t column,
                        const std::vector<std::size_t>& rows, std::size_t longest) {
  std::map<std::string_view, std::size_t> known;
  std::vector<std::string> values;
  std::vector<std::string> indices;
  for (const std::size_t row : rows) {
    const auto [entry, is_new] = known.emplace(table.text(row, column), values.size());
    if (is_new) values.push_back(json_string(entry->first, longest));
    indices.push_back(std::to_string(entry->second));
  }
  return {{"name", json_string(table.header()[column])},
          {"values", json_array(values)},
          {"indices", json_array(indices)}};
}

std::string number_column(const Columns& table, std::size_t column,
                          const std::vector<std::size_t>& rows) {
  std::vector<std::string> values;
  values.reserve(rows.size());
  for (const std::size_t row : rows) values.push_back(json_number(table.number(row, column)));
  return json_array(values);
}

/// From the columns goal:NAME and error_bound:NAME.
std::vector<std::string> goal_names(const Columns& table) {
  constexpr std::string_view prefix = "goal:";
  std::vector<std::string> names;
  for (std::size_t column = table.column("status"); column < table.header().size(); ++column)
    if (const std::string& heading = table.header()[column]; heading.rfind(prefix, 0) == 0)
      names.push_back(heading.substr(prefix.size()));
  return names;
}

std::string named_goals(const Columns& table, const std::vector<std::size_t>& rows) {
  std::vector<std::string> goals;
  for (const std::string& name : goal_names(table)) {
    if (goals.size() == most_goals) break;
    goals.push_back(
        json_object({{"name", json_string(name, longest_name)},
                     {"values", number_column(table, table.column("goal:" + name), rows)},
                     {"bounds", number_column(table, table.column("error_bound:" + name), rows)}}));
  }
  return json_array(goals);
}

/// What the goals are. The table does not say, so this asks the first run that has a summary.
std::string goal_kinds(const Columns& table, const std::filesystem::path& folder) {
  const std::size_t status = table.column("status");
  std::size_t row = 0;
  while (row < table.rows() && table.text(row, status) == "missing") ++row;
  std::vector<std::string> kinds;
  for (DescribedGoal& goal :
       described_goals(folder / fmt::format("run-{:04}", row) / summary_file)) {
    goal.kind.emplace_back("name", json_string(goal.is_named ? goal.label : "", longest_name));
    if (kinds.size() < most_goals) kinds.push_back(json_object(goal.kind));
  }
  return json_array(kinds);
}

std::string runs(const Columns& table, const std::vector<std::size_t>& rows) {
  std::vector<std::string> keys;
  for (std::size_t column = table.column("index") + 1; column < table.column("status"); ++column)
    keys.push_back(json_object(text_column(table, column, rows, 200)));
  JsonMembers texts;
  for (const char* name :
       {"status", "case", "goal_type", "goal_quantity", "steady", "message", "warnings"})
    if (table.has(name))
      texts.emplace_back(name, json_object(text_column(table, table.column(name), rows, 400)));
  JsonMembers numbers;
  for (const char* name :
       {"index", "goal", "error_bound", "flow_unknowns", "transport_unknowns", "loop", "seconds"})
    if (table.has(name)) numbers.emplace_back(name, number_column(table, table.column(name), rows));
  return json_object({{"keys", json_array(keys)},
                      {"texts", json_object(texts)},
                      {"numbers", json_object(numbers)},
                      {"goals", named_goals(table, rows)}});
}

/// Pairs [status, number of runs], over all rows.
std::string status_counts(const Columns& table) {
  const std::size_t status = table.column("status");
  std::map<std::string_view, std::size_t> counts;
  for (std::size_t row = 0; row < table.rows(); ++row) ++counts[table.text(row, status)];
  std::vector<std::string> pairs;
  pairs.reserve(counts.size());
  for (const auto& [name, count] : counts)
    pairs.push_back(json_array({json_string(name, 40), std::to_string(count)}));
  return json_array(pairs);
}

}  // namespace

std::string sweep_data(const std::filesystem::path& table_file) {
  const Columns table(table_file);
  std::string shown;
  for (std::size_t count = std::min(table.rows(), most_runs);; count = count * 3 / 4) {
    shown = runs(table, spread(table.rows(), count));
    if (shown.size() <= most_bytes || count == 0) break;
  }
  return json_object({{"sweep", shown},
                      {"counts", status_counts(table)},
                      {"kinds", goal_kinds(table, table_file.parent_path())},
                      {"goal_count", std::to_string(goal_names(table).size())}});
}

}  // namespace slabflow::output::report
