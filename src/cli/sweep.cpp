#include "slabflow/cli/sweep.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <sstream>
#include <utility>

#include "slabflow/cli/failure.h"
#include "slabflow/cli/goal_wording.h"
#include "slabflow/cli/lone_copies.h"
#include "slabflow/cli/processes.h"
#include "slabflow/cli/run.h"
#include "slabflow/cli/slurm.h"
#include "slabflow/cli/stopping.h"
#include "slabflow/cli/sweep_folder.h"
#include "slabflow/cli/terminal.h"
#include "slabflow/output/csv.h"
#include "slabflow/output/files.h"
#include "slabflow/output/report.h"
#include "slabflow/output/run_folder.h"
#include "slabflow/support/plain_text.h"
#include "slabflow/support/ranks.h"
#include "slabflow/support/threads.h"

namespace slabflow::cli {
namespace {

using Mode = SweepOptions::Mode;
using output::Status;
using output::status_name;

/// A lone goal follows on the status's line, and several each on their own.
std::string describe_outcome(SummaryCells cells) {
  std::string text = cells["status"];
  if (text == status_name(Status::failed)) return text + ": " + cells["message"];
  const std::vector<output::SummaryGoal> goals = output::summary_goals(cells);
  for (const output::SummaryGoal& goal : goals) {
    if (!goal.goal) continue;
    if (goals.size() == 1)
      text += ", " + answer(goal);
    else
      text += "\n  " + answer(goal) + (goal.misses_tolerance ? ", tolerance not met" : "");
  }
  return text;
}

class Sweep {
 public:
  Sweep(const SweepOptions& options, const std::vector<CustomGoal>& custom_goals)
      : options_(options),
        custom_goals_(custom_goals),
        plan_(options),
        terminal_(options.common.quiet) {}

  int run() {
    switch (options_.mode) {
      case Mode::all:
        return run_all();
      case Mode::one:
        return run_one(options_.index);
      case Mode::collect:
        return collect();
      case Mode::count:
        print_result(std::to_string(plan_.size()));
        break;
      case Mode::slurm:
        for (std::size_t index = 0; index < plan_.size(); ++index) check(index);
        print_result(slurm_script(options_, plan_));
        break;
    }
    return exit_success;
  }

 private:
  problem::Case check(std::size_t index) const {
    try {
      return read_case(plan_.run(index), custom_goals_);
    } catch (const InputError& error) {
      throw Failure{exit_bad_input, fmt::format("{} In {}.", error.what(), plan_.label(index))};
    }
  }

  /// Says what becomes of the results in the run's folder.
  bool needs_running(std::size_t index, const problem::Case& input) {
    if (is_finished(plan_, index, input)) {
      terminal_.say(plan_.label(index) + ": already finished");
      return false;
    }
    if (const auto reason = reason_to_start_afresh(plan_, index, input)) {
      terminal_.say(fmt::format("{}: starts afresh, as {}. The earlier results go to {}.",
                                plan_.label(index), *reason,
                                place_for_replaced(plan_, index).string()));
    }
    return true;
  }

  int run_one(std::size_t index) {
    if (options_.parent != 0)
      die_with_parent(options_.parent);
    else
      refuse_lone_copies(plan_.run(index).folder);
    catch_signals();
    bool is_needed = false;
    on_first_rank([&] {
      const problem::Case input = check(index);
      is_needed = needs_running(index, input);
      if (is_needed) dedicate_folder(plan_, index, input);
    });
    return ranks::any(is_needed) ? run_case(plan_.run(index), custom_goals_) : exit_success;
  }

  int run_all() {
    std::vector<std::size_t> waiting;
    for (std::size_t index = 0; index < plan_.size(); ++index)
      if (needs_running(index, check(index))) waiting.push_back(index);
    refuse_lone_copies(options_.common.folder);
    catch_signals();
    const output::FolderLock lock(options_.common.folder);
    if (!waiting.empty()) run_side_by_side(waiting);
    return collect();
  }

  void run_side_by_side(const std::vector<std::size_t>& waiting) {
    const int cores = threads::count();
    const int chosen_threads = options_.common.threads;
    const int wanted_jobs =
        options_.jobs > 0 ? options_.jobs : std::max(1, cores / std::max(1, chosen_threads));
    const std::size_t jobs = std::min<std::size_t>(wanted_jobs, waiting.size());
    const int threads = chosen_threads > 0 ? chosen_threads : std::max(1, cores / int(jobs));
    terminal_.say(fmt::format("Starting {}, {} at a time, each on {}.",
                              counted(waiting.size(), "run"), jobs, counted(threads, "thread")));

    Processes processes;
    for (const std::size_t index : waiting) {
      if (processes.running() == jobs) take_note(processes.wait());
      if (caught_signal() != 0) break;
      start(processes, index, threads);
    }
    while (processes.running() > 0) take_note(processes.wait());
  }

  void start(Processes& processes, std::size_t index, int threads) {
    std::vector<std::string> arguments = plan_.arguments();
    arguments.push_back(fmt::format("--index={}", index));
    arguments.push_back(fmt::format("--threads={}", threads));
    arguments.push_back(fmt::format("--parent={}", getpid()));
    try {
      const std::filesystem::path folder = plan_.run(index).folder;
      output::make_folder(folder);
      processes.start(index, arguments, folder / log_file);
    } catch (const RunError& error) {
      unrecorded_failures_[index] = error.what();
      announce(index);
    }
  }

  void take_note(const Processes::Exit& ended) {
    const std::size_t index = ended.tag;
    // A run may be told to stop before it has begun to catch signals.
    const bool was_killed = ended.signal_number != 0 && ended.signal_number != caught_signal();
    const bool has_failed = ended.status != exit_success && ended.status != exit_stopped;
    if (was_killed) {
      unrecorded_failures_[index] = fmt::format("killed by signal {} ({})", ended.signal_number,
                                                strsignal(ended.signal_number));
    } else if (has_failed && summary(index).at("status") != status_name(Status::failed)) {
      unrecorded_failures_[index] = fmt::format("exit status {}; see {}", ended.status,
                                                (plan_.run(index).folder / log_file).string());
    }
    announce(index);
  }

  void announce(std::size_t index) {
    SummaryCells cells = summary(index);
    const std::string line = plan_.label(index) + ": " + describe_outcome(cells);
    if (cells.at("status") == status_name(Status::failed))
      print_error(line);
    else
      terminal_.say(line);
    std::istringstream warnings(cells["warnings"]);
    for (std::string warning; std::getline(warnings, warning);)
      terminal_.warn(fmt::format("in {}: {}", plan_.label(index), warning));
  }

  SummaryCells summary(std::size_t index) const {
    const auto failure = unrecorded_failures_.find(index);
    if (failure == unrecorded_failures_.end()) return run_summary(plan_, index);
    return {{"status", status_name(Status::failed)}, {"message", failure->second}};
  }

  int collect() {
    const std::filesystem::path& folder = options_.common.folder;
    if (!std::filesystem::is_directory(folder)) {
      throw InputError({folder.string()},
                       "there is no such folder. Give --collect the --output of the sweep's runs.");
    }
    std::vector<SummaryCells> summaries;
    std::map<std::string, std::size_t> tally;
    for (std::size_t index = 0; index < plan_.size(); ++index)
      ++tally[summaries.emplace_back(summary(index)).at("status")];
    write_sweep(folder, plan_, std::move(summaries));

    std::string counts;
    for (const auto& [status, count] : tally)
      counts += fmt::format("{}{} {}", counts.empty() ? "" : ", ", count, status);
    terminal_.say(
        fmt::format("Table: {}\nReport: {}\n{}: {}.", (folder / output::sweep_file).string(),
                    (folder / output::report_file).string(), counted(plan_.size(), "run"), counts));
    if (tally[status_name(Status::failed)] > 0) return exit_failed;
    const std::size_t finished =
        tally[status_name(Status::converged)] + tally[status_name(Status::completed)];
    return finished == plan_.size() && caught_signal() == 0 ? exit_success : exit_stopped;
  }

  const SweepOptions& options_;
  const std::vector<CustomGoal>& custom_goals_;
  const SweepPlan plan_;
  Terminal terminal_;
  /// By run, the failures of which it could write no summary.
  std::map<std::size_t, std::string> unrecorded_failures_;
};

}  // namespace

int run_sweep(const SweepOptions& options, const std::vector<CustomGoal>& custom_goals) {
  std::optional<Sweep> sweep;
  on_all_ranks([&] {
    if (ranks::count() > 1 && options.mode != Mode::one) {
      throw InputError({"slabflow sweep"},
                       "under mpirun a sweep runs one combination. Add --index, or leave out "
                       "mpirun and use --jobs.");
    }
    sweep.emplace(options, custom_goals);
  });
  return sweep->run();
}

}  // namespace slabflow::cli
