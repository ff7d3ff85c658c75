#include "slabflow/cli/sweep_folder.h"

#include "slabflow/output/csv.h"
#include "slabflow/output/files.h"
#include "slabflow/output/report.h"
#include "slabflow/output/run_folder.h"
#include "slabflow/output/summary.h"
#include "slabflow/problem/case/declarations.h"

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

std::string recorded_combination(const SweepPlan& plan, std::size_t index) {
  output::Table lines;
  for (auto& line : output::parse_csv(content_if_any(plan.run(index).folder / combination_file))) {
    const bool may_change = line.size() > 1 && line[0] == problem_kind &&
                            problem::case_file::is_free_on_resume(line[1]);
    if (!may_change) lines.push_back(std::move(line));
  }
  return output::format_csv(lines);
}

}  // namespace

bool is_finished(const SweepPlan& plan, std::size_t index, const problem::Case& input) {
  const std::string status = run_summary(plan, index).at("status");
  return (status == output::status_name(output::Status::converged) ||
          status == output::status_name(output::Status::completed)) &&
         !holds_other_combination(plan, index, input) &&
         content_if_any(plan.run(index).folder / output::parameters_file) == input.parameters;
}

bool holds_other_combination(const SweepPlan& plan, std::size_t index, const problem::Case& input) {
  const std::string recorded = recorded_combination(plan, index);
  return !recorded.empty() && recorded != combination(plan, index, input);
}

void dedicate_folder(const SweepPlan& plan, std::size_t index, const problem::Case& input) {
  const std::string wanted = combination(plan, index, input);
  if (recorded_combination(plan, index) == wanted) return;
  const fs::path folder = plan.run(index).folder;
  const output::FolderLock lock(folder);
  output::write_file(folder / combination_file, wanted, [&] { output::remove_results(folder); });
}

SummaryCells run_summary(const SweepPlan& plan, std::size_t index) {
  output::Table recorded;
  for (const auto& line : output::parse_csv(recorded_combination(plan, index)))
    if (line.front() == varied_kind) recorded.push_back(line);
  SummaryCells cells;
  if (recorded == varied_lines(plan, index))
    cells = output::read_summary(plan.run(index).folder / output::summary_file);
  cells.emplace("status", "missing");
  return cells;
}

void write_sweep(const fs::path& folder, const SweepPlan& plan,
                 const std::vector<SummaryCells>& summaries) {
  const std::vector<std::string> names = output::summary_names();
  output::Table table{{"index"}};
  for (const auto* headings : {&plan.keys(), &names})
    table.front().insert(table.front().end(), headings->begin(), headings->end());
  for (std::size_t index = 0; index < plan.size(); ++index) {
    auto& row = table.emplace_back(plan.values(index));
    row.insert(row.begin(), std::to_string(index));
    SummaryCells cells = summaries[index];
    for (const std::string& name : names) row.push_back(cells[name]);
  }
  output::write_csv(folder / output::sweep_file, table);
  output::write_report(folder);
}

}  // namespace slabflow::cli
