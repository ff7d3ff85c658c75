#include "slabflow/output/run_folder.h"

#include "slabflow/output/checkpoint.h"
#include "slabflow/output/fields.h"
#include "slabflow/output/files.h"
#include "slabflow/output/goal_status.h"
#include "slabflow/output/goal_tables.h"
#include "slabflow/output/report.h"
#include "slabflow/output/tables.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/errors.h"

namespace slabflow::output {
namespace {

/// Lists the curve files that were written here. Neither a name nor a heading tells them from a
/// user's own.
constexpr const char* curve_list_file = ".slabflow.curves";

std::filesystem::path prepare_lock_path(const std::filesystem::path& folder) {
  make_folder(folder);
  return folder / ".slabflow.lock";
}

std::vector<std::string> write_curves(const std::filesystem::path& folder,
                                      const problem::Problem& problem, const adapt::LoopRow& row) {
  SLABFLOW_ASSERT(row.goals.empty() || row.goals.size() == problem.goals.size());
  Table list;
  std::vector<Table> curves;
  for (std::size_t i = 0; i < row.goals.size(); ++i) {
    if (row.goals[i].curve.empty()) continue;
    list.push_back({curve_file(problem.goals[i].name)});
    curves.push_back(curve_table(row.goals[i].curve));
  }
  if (curves.empty()) return {};
  // First, so that a run which is killed leaves no curve that is not listed.
  write_csv(folder / curve_list_file, list);
  std::vector<std::string> names{curve_list_file};
  for (std::size_t i = 0; i < curves.size(); ++i)
    write_csv(folder / names.emplace_back(list[i].front()), curves[i]);
  return names;
}

void remove_curves(const std::filesystem::path& folder) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(folder / curve_list_file, ignored)) return;
  for (const auto& line : read_csv(folder / curve_list_file)) {
    const std::string& name = line.front();
    if (name.rfind("curve", 0) == 0 && name.find('/') == std::string::npos)
      remove_file(folder / name);
  }
  remove_file(folder / curve_list_file);
}

}  // namespace

// The file stays: removing it would let two later runs lock two different files.
FolderLock::FolderLock(const std::filesystem::path& folder)
    : file_(prepare_lock_path(folder), OpenFile::Mode::update) {
  if (!file_.try_lock()) {
    throw RunError(folder.string() +
                   ": this folder is in use by another run. Wait for it to end, or choose another "
                   "folder with --output.");
  }
}

std::vector<std::string> write_loop_tables(const std::filesystem::path& folder,
                                           const problem::Problem& problem,
                                           const std::vector<adapt::LoopRow>& rows) {
  std::vector<std::string> names;
  if (!rows.empty()) names = write_curves(folder, problem, rows.back());
  write_csv(folder / names.emplace_back(goals_file), goals_table(rows, problem.dim));
  std::vector<adapt::LoopRow> leading;
  leading.reserve(rows.size());
  for (const adapt::LoopRow& row : rows) leading.push_back(for_leading_goal(problem, row));
  write_csv(folder / names.emplace_back(convergence_file), convergence_table(leading));
  return names;
}

void remove_verdict(const std::filesystem::path& folder) {
  remove_file(folder / summary_file);
  remove_file(folder / report_file);
}

void remove_results(const std::filesystem::path& folder) {
  remove_verdict(folder);
  remove_checkpoints(folder);
  for (const char* name : {convergence_file, goals_file, history_file, slabs_file, pictures_file})
    remove_file(folder / name);
  remove_curves(folder);
  remove_fields(folder);
}

}  // namespace slabflow::output
