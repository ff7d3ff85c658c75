#include "slabflow/cli/sweep_folder.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <system_error>

#include "slabflow/output/checkpoint.h"
#include "slabflow/output/csv.h"
#include "slabflow/output/files.h"
#include "slabflow/output/report.h"
#include "slabflow/output/run_folder.h"
#include "slabflow/output/summary.h"
#include "slabflow/problem/stored_case.h"

namespace slabflow::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* combination_file = "combination.csv";
constexpr const char* varied_kind = "varied";
constexpr const char* problem_kind = "problem";

std::string content_if_any(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) ? output::read_file(path) : "";
}

output::Table varied_lines(const SweepPlan& plan, std::size_t index) {
  const std::vector<std::string> values = plan.values(index);
  output::Table lines;
  for (std::size_t k = 0; k < values.size(); ++k)
    lines.push_back({varied_kind, plan.keys()[k], values[k]});
  return lines;
}

std::string combination(const SweepPlan& plan, std::size_t index, const problem::Case& input) {
  output::Table lines = varied_lines(plan, index);
  lines.insert(lines.begin(), {"kind", "key", "value"});
  for (const auto& [key, value] : input.identity) lines.push_back({problem_kind, key, value});
  return output::format_csv(lines);
}

/// What a folder's combination.csv says.
struct Record {
  output::Table varied;
  problem::KeyValues identity;
};

Record read_record(const fs::path& folder) {
  Record record;
  for (const auto& line : output::parse_csv(content_if_any(folder / combination_file))) {
    if (line.size() != 3) continue;
    if (line[0] == varied_kind) record.varied.push_back(line);
    if (line[0] == problem_kind) record.identity[line[1]] = line[2];
  }
  return record;
}

/// How the folder's combination differs from the run's; empty if it does not.
std::optional<std::string> difference(const SweepPlan& plan, std::size_t index,
                                      const problem::Case& input) {
  const Record record = read_record(plan.run(index).folder);
  if (record.varied.empty()) return "its folder holds a run that is not of this sweep";
  if (record.varied == varied_lines(plan, index))
    return problem::changed_key(record.identity, input.identity, problem::automatic_keys(input));
  std::vector<std::string> values;
  for (const auto& line : record.varied) values.push_back(line[1] + "=" + line[2]);
  return fmt::format("its folder holds {}", fmt::join(values, ", "));
}

bool holds_results(const fs::path& folder) {
  return output::has_checkpoint(folder) ||
         output::parse_csv(content_if_any(folder / output::convergence_file)).size() > 1;
}

/// By links where the file system has them. No file of a run is ever written in place, but the log.
void copy_run(const fs::path& folder, const fs::path& copy) {
  output::make_folder(copy);
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error), end; !error && entry != end;) {
    const fs::path name = entry->path().lexically_relative(folder);
    if (entry->is_directory(error)) {
      output::make_folder(copy / name);
    } else if (name != log_file && name.string().front() != '.') {
      fs::create_hard_link(entry->path(), copy / name, error);
      if (error) fs::copy_file(entry->path(), copy / name, error);
    }
    if (!error) entry.increment(error);
  }
  if (error) output::fail_on_file(copy, "keep the earlier results", error.value());
}

/// Adds the runs' cells for their goals, and returns the headings: those of the values and bounds,
/// then those of the sensitivities. The lone goal's value is among the summary's own columns.
std::vector<std::string> add_goal_cells(std::vector<SummaryCells>& summaries) {
  std::vector<std::string> of_values, of_sensitivities;
  for (SummaryCells& cells : summaries) {
    const auto add = [&](std::vector<std::string>& headings, const std::string& heading,
                         std::optional<double> value) {
      if (std::find(headings.begin(), headings.end(), heading) == headings.end())
        headings.push_back(heading);
      cells[heading] = output::format_number(value);
    };
    for (const output::SummaryGoal& goal : output::summary_goals(cells)) {
      if (goal.is_named) {
        add(of_values, "goal:" + goal.label, goal.goal);
        add(of_values, "error_bound:" + goal.label, goal.error_bound);
      }
      for (const auto& [constant, value] : goal.sensitivities)
        add(of_sensitivities, fmt::format("sensitivity:{}:{}", goal.label, constant), value);
    }
  }
  of_values.insert(of_values.end(), of_sensitivities.begin(), of_sensitivities.end());
  return of_values;
}

}  // namespace

bool is_finished(const SweepPlan& plan, std::size_t index, const problem::Case& input) {
  const std::string status = run_summary(plan, index).at("status");
  return (status == output::status_name(output::Status::converged) ||
          status == output::status_name(output::Status::completed)) &&
         !difference(plan, index, input) &&
         problem::has_same_parameters(
             content_if_any(plan.run(index).folder / output::parameters_file), input);
}

std::optional<std::string> reason_to_start_afresh(const SweepPlan& plan, std::size_t index,
                                                  const problem::Case& input) {
  const fs::path folder = plan.run(index).folder;
  if (!holds_results(folder)) return {};
  if (auto reason = difference(plan, index, input)) return reason;
  if (!output::has_checkpoint(folder)) return "its checkpoint is gone";
  return {};
}

fs::path place_for_replaced(const SweepPlan& plan, std::size_t index) {
  for (int number = 1;; ++number) {
    fs::path place = plan.run(index).folder.parent_path() / "replaced" /
                     fmt::format("{}-{}", SweepPlan::name(index), number);
    std::error_code ignored;
    if (!fs::exists(place, ignored)) return place;
  }
}

void dedicate_folder(const SweepPlan& plan, std::size_t index, const problem::Case& input) {
  const fs::path folder = plan.run(index).folder;
  if (output::has_checkpoint(folder) && !difference(plan, index, input)) return;
  const output::FolderLock lock(folder);
  if (holds_results(folder)) copy_run(folder, place_for_replaced(plan, index));
  output::write_file(folder / combination_file, combination(plan, index, input),
                     [&] { output::remove_results(folder); });
}

SummaryCells run_summary(const SweepPlan& plan, std::size_t index) {
  SummaryCells cells;
  if (read_record(plan.run(index).folder).varied == varied_lines(plan, index))
    cells = output::read_summary(plan.run(index).folder / output::summary_file);
  cells.emplace("status", "missing");
  return cells;
}

void write_sweep(const fs::path& folder, const SweepPlan& plan,
                 std::vector<SummaryCells> summaries) {
  const std::vector<std::string> names = output::summary_names();
  const std::vector<std::string> of_goals = add_goal_cells(summaries);
  output::Table table{{"index"}};
  for (const auto* headings : {&plan.keys(), &names, &of_goals})
    table.front().insert(table.front().end(), headings->begin(), headings->end());
  for (std::size_t index = 0; index < plan.size(); ++index) {
    auto& row = table.emplace_back(plan.values(index));
    row.insert(row.begin(), std::to_string(index));
    for (const auto* headings : {&names, &of_goals})
      for (const std::string& heading : *headings) row.push_back(summaries[index][heading]);
  }
  output::write_csv(folder / output::sweep_file, table);
  output::write_report(folder);
}

}  // namespace slabflow::cli
