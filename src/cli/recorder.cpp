#include "slabflow/cli/recorder.h"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <utility>

#include "slabflow/cli/wording.h"
#include "slabflow/output/fields.h"
#include "slabflow/output/files.h"
#include "slabflow/output/report.h"
#include "slabflow/output/run_folder.h"
#include "slabflow/output/tables.h"
#include "slabflow/support/ranks.h"

namespace slabflow::cli {
namespace {

using Fields = problem::Output::Fields;

/// After a longer loop pictures cost little, and a run that is stopped then has some to show.
constexpr double seconds_worth_pictures = 5;

/// getrusage would also count the program that started this one.
double peak_memory_mb() {
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word;)
    if (word == "VmHWM:") status >> kilobytes;
  return kilobytes / 1024;
}

}  // namespace

Recorder::Recorder(const problem::Case& input, std::filesystem::path folder, Terminal& terminal,
                   std::vector<adapt::LoopRow> rows, const output::RunFigures& figures)
    : input_(input),
      folder_(std::move(folder)),
      terminal_(terminal),
      earlier_figures_(figures),
      running_loop_(static_cast<int>(rows.size()) + 1),
      rows_(std::move(rows)),
      figures_(figures),
      warnings_(figures.warnings) {}

void Recorder::progress(const std::string& phase, std::size_t done, std::size_t total) {
  terminal_.show_progress(fmt::format("{}loop {}: {}", input_.problem.is_steady() ? "" : "slabs, ",
                                      running_loop_.load(), phase),
                          done, total);
}

void Recorder::note(const std::string& message) {
  if (notes_.insert(message).second) terminal_.say("Note: " + message);
}

void Recorder::warn(const std::string& topic, const std::string& message) {
  const auto frozen = freeze();
  if (warnings_.emplace(topic, message).second) terminal_.warn(message);
}

void Recorder::loop_ended(const adapt::LoopResult& result, const adapt::Solution& solution,
                          bool last) {
  const problem::Problem& problem = input_.problem;
  const double seconds = ranks::max(seconds_since(loop_start_));
  const int loop = result.row.loop;

  // A resumed run does not come back to a loop that has a checkpoint, unless it is the last. So
  // the fields of every loop go before it, and those of the last, which a signal may cut, after.
  if (problem.output.fields == Fields::every)
    output::write_fields(folder_, problem, solution, loop);
  keep_loop(result, solution);
  if (last && problem.output.fields == Fields::last)
    output::write_fields(folder_, problem, solution, loop);
  if (last || seconds > seconds_worth_pictures) output::write_pictures(folder_, problem, solution);
  if (last) {
    ranks::barrier();
    if (ranks::is_first()) output::mark_finished(folder_, describe_final_files());
  }
  running_loop_ = loop + 1;
  loop_start_ = Clock::now();
}

void Recorder::keep_loop(const adapt::LoopResult& result, const adapt::Solution& solution) {
  output::Checkpoint checkpoint{input_.identity, solution.state(), earlier_figures_};
  output::RunFigures& figures = checkpoint.figures;
  figures.minimum = result.minimum;
  figures.maximum = result.maximum;
  figures.mass_defect = result.mass_defect;
  figures.iterations = result.iterations;
  figures.peak_memory_mb =
      std::max(figures.peak_memory_mb.value_or(0), ranks::max(peak_memory_mb()));
  for (const auto& [phase, seconds] : result.phase_seconds) figures.phase_seconds[phase] += seconds;

  const auto frozen = freeze();
  figures.warnings = warnings_;
  const bool is_new = rows_.empty() || rows_.back().loop < result.row.loop;
  checkpoint.state.rows = rows_;
  if (is_new) checkpoint.state.rows.push_back(result.row);
  if (ranks::is_first()) {
    output::write_csv(folder_ / output::slabs_file, output::slabs_table(result.slabs));
    output::write_csv(folder_ / output::history_file, output::history_table(result.history));
    std::vector<std::string> tables =
        output::write_loop_tables(folder_, input_.problem, checkpoint.state.rows);
    tables.insert(tables.end(), {output::slabs_file, output::history_file});
    remove_stale_files();
    // A resumed run does not write the tables of the checkpoint's loop again.
    for (const std::string& name : tables) output::sync_file(folder_ / name);
    output::sync_folder(folder_);
  }
  rows_ = checkpoint.state.rows;
  figures_ = figures;
  output::write_checkpoint(folder_, checkpoint);
  if (is_new) terminal_.say(table_row(input_.problem, result.row));
}

void Recorder::remove_stale_files() const {
  output::remove_file(folder_ / output::pictures_file);
  if (input_.problem.output.fields != Fields::every) output::remove_fields(folder_);
}

bool Recorder::has_final_files() const {
  return !rows_.empty() && output::is_marked_finished(folder_, describe_final_files());
}

std::string Recorder::describe_final_files() const {
  const problem::Output& settings = input_.problem.output;
  std::string text =
      fmt::format("loop {}\nfields {}\n", rows_.back().loop, static_cast<int>(settings.fields));
  for (const double time : settings.times) text += fmt::format("time {}\n", time);
  for (const problem::CellPoint& probe : settings.probes) {
    const auto [x, y, z] = probe.reference;
    text += fmt::format("probe {} {} {} {}\n", probe.cell, x, y, z);
  }
  return text;
}

output::Summary Recorder::summary() const {
  output::Summary summary;
  if (!rows_.empty()) summary.row = rows_.back();
  summary.figures = figures_;
  summary.figures.peak_memory_mb = std::max(figures_.peak_memory_mb.value_or(0), peak_memory_mb());
  summary.warnings = input_.warnings;
  for (const auto& [topic, message] : warnings_) summary.warnings.push_back(message);
  return summary;
}

}  // namespace slabflow::cli
