#include "slabflow/cli/run.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <optional>
#include <utility>

#include "slabflow/adapt/loop.h"
#include "slabflow/adapt/stall.h"
#include "slabflow/adapt/stopping.h"
#include "slabflow/cli/failure.h"
#include "slabflow/cli/goal_listing.h"
#include "slabflow/cli/goal_wording.h"
#include "slabflow/cli/recorder.h"
#include "slabflow/cli/stopping.h"
#include "slabflow/cli/terminal.h"
#include "slabflow/cli/wording.h"
#include "slabflow/output/checkpoint_goals.h"
#include "slabflow/output/files.h"
#include "slabflow/output/goal_tables.h"
#include "slabflow/output/report.h"
#include "slabflow/output/run_folder.h"
#include "slabflow/problem/stored_case.h"
#include "slabflow/support/interrupt.h"
#include "slabflow/support/launcher.h"
#include "slabflow/support/main_thread.h"
#include "slabflow/support/plain_text.h"
#include "slabflow/support/ranks.h"
#include "slabflow/support/resources.h"
#include "slabflow/support/threads.h"

namespace slabflow::cli {
namespace {

namespace fs = std::filesystem;
using adapt::Ending;
using output::Status;

struct Verdict {
  Status status;
  std::string message;
  bool can_go_on = status == Status::limit;
  /// Whether it used all the loops or unknowns that it may, as a goal that is zero makes it do.
  bool is_exhausted = false;
};

Verdict exhausted(std::string message) { return {Status::limit, std::move(message), true, true}; }

/// The verdict's message, and at a limit what the goals still lack.
std::string full_message(const Verdict& verdict, const problem::Problem& problem,
                         const std::optional<adapt::LoopRow>& row) {
  std::string message = verdict.message;
  if (verdict.status != Status::limit || !row) return message;
  for (const std::string& sentence :
       {missed_tolerances(problem, *row),
        verdict.is_exhausted ? advice_on_zero_goals(problem, *row) : ""})
    if (!sentence.empty()) message += ". " + sentence;
  return message;
}

Verdict verdict_on_signal(int signal_number) {
  return {Status::limit, describe_stop(signal_number)};
}

Verdict verdict_on(Ending ending, const problem::Problem& problem,
                   const std::vector<adapt::LoopRow>& rows, int signal_number) {
  switch (ending) {
    case Ending::converged:
      return {Status::converged,
              problem.goals.size() > 1 ? "every tolerance was met" : "the tolerance was met"};
    case Ending::completed:
      return {Status::completed, "no tolerance was asked for"};
    case Ending::maximum_loops:
      return exhausted("stopped at Adaptivity/Maximum loops before the tolerance was met");
    case Ending::maximum_unknowns:
      return exhausted("stopped because the next loop would exceed Adaptivity/Maximum unknowns");
    case Ending::stalled:
      return {Status::limit, adapt::stall_after(problem, rows).value_or(""), false};
    case Ending::interrupted:
      break;
  }
  return verdict_on_signal(signal_number);
}

/// One run, from the moment that it has its folder to its exit status.
class Run {
 public:
  Run(const RunOptions& options, const problem::Case& input, output::Checkpoint start)
      : options_(options),
        input_(input),
        terminal_(options.quiet),
        recorder_(input, options.folder, terminal_, start.state.rows, start.figures) {
    if (!start.state.rows.empty()) resumed_ = std::move(start.state);
  }

  int solve(const std::vector<CustomGoal>& custom_goals, std::optional<double> seconds_left) {
    introduce();
    const Watchdog watchdog(
        seconds_left, [this] { end_alone(verdict_on_signal(caught_signal()), exit_stopped); });
    try {
      const Ending ending = run_loops(custom_goals);
      const Verdict verdict = verdict_on(ending, input_.problem, recorder_.rows(),
                                         static_cast<int>(ranks::max(caught_signal())));
      const auto frozen = recorder_.freeze();
      has_ended_ = true;
      on_first_rank([&] { conclude(verdict); });
      return exit_status(verdict.status);
    } catch (...) {
      const Failure failure = current_failure();
      const Verdict verdict{Status::failed, failure.message};
      if (!failure.is_shared && ranks::count() > 1) end_alone(verdict, failure.status);
      const auto frozen = recorder_.freeze();
      has_ended_ = true;
      if (ranks::is_first()) conclude_as_far_as_possible(verdict);
      return failure.status;
    }
  }

 private:
  void introduce() {
    const problem::Problem& problem = input_.problem;
    std::string workers = counted(threads::count(), "thread");
    if (ranks::count() > 1) workers = counted(ranks::count(), "rank") + " of " + workers;
    terminal_.say(fmt::format("{}, on {}", opening_line(problem), workers));
    if (!terminal_.is_silent()) terminal_.say(problem::describe_scales(problem));
    for (const std::string& note : input_.notes) recorder_.note(note);
    for (const std::string& warning : recorder_.summary().warnings) terminal_.warn(warning);
    if (resumed_) terminal_.say(fmt::format("Resuming after loop {}.", resumed_->rows.back().loop));
    terminal_.say("\n" + table_heading(problem));
    if (!resumed_) return;
    for (const adapt::LoopRow& row : resumed_->rows) terminal_.say(table_row(problem, row));
  }

  Ending run_loops(const std::vector<CustomGoal>& custom_goals) {
    const auto ending =
        resumed_ ? adapt::ending_after(input_.problem, resumed_->rows) : std::nullopt;
    if (ending && ranks::any(ranks::is_first() && recorder_.has_final_files())) return *ending;
    if (ranks::is_first()) output::unmark_finished(options_.folder);
    Ending reached{};
    const auto loops = [&] {
      reached = adapt::run_loops(input_.problem, recorder_, resumed_, custom_goals);
    };
    // Any thread of a lone process may come to need MPI, which only the main thread should start.
    if (ranks::count() == 1 && threads::count() > 1)
      main_thread::serve_during(loops);
    else
      loops();
    return reached;
  }

  /// Writes the summary and the report, and says how the run ended.
  void conclude(const Verdict& verdict) {
    output::Summary summary = recorder_.summary();
    summary.status = verdict.status;
    summary.message = full_message(verdict, input_.problem, summary.row);
    output::write_summary(options_.folder / output::summary_file, input_.problem, summary);
    output::write_report(options_.folder);
    if (verdict.status == Status::failed) return;

    const std::string result = summary.row ? answer(input_.problem, *summary.row) : "";
    const std::string closing_line =
        fmt::format("{} after {}: {}.", result.empty() ? "Ended" : result,
                    counted(summary.row ? summary.row->loop : 0, "loop"), summary.message);
    const std::string listing = summary.row ? goal_listing(input_.problem, *summary.row) : "";
    if (!listing.empty()) terminal_.say("\n" + listing);
    terminal_.say(fmt::format("\nReport: {}", (options_.folder / output::report_file).string()));
    if (verdict.can_go_on && summary.row)
      terminal_.say("Use --resume to go on from the last loop.");
    terminal_.say(closing_line);
    terminal_.close();
    if (verdict.status == Status::limit && terminal_.is_silent()) print_error(closing_line);
  }

  /// Returns whether all was written. After a failure only its own message is printed, not that of
  /// a write which fails in its wake.
  bool conclude_as_far_as_possible(const Verdict& verdict) {
    const bool has_failed = verdict.status == Status::failed;
    if (has_failed) {
      terminal_.close();
      print_error(verdict.message);
    }
    try {
      conclude(verdict);
      return true;
    } catch (...) {
      terminal_.close();
      if (!has_failed) print_error(current_failure().message);
      return false;
    }
  }

  /// Ends all ranks from this thread, whatever the other threads and ranks are doing.
  void end_alone(const Verdict& verdict, int status) {
    const auto frozen = recorder_.freeze();
    if (has_ended_) return;
    claim_last_word(options_.folder);
    ranks::abort(conclude_as_far_as_possible(verdict) ? status : exit_failed);
  }

  const RunOptions& options_;
  const problem::Case& input_;
  Terminal terminal_;
  Recorder recorder_;
  std::optional<adapt::LoopState> resumed_;
  /// Guarded by the recorder's lock.
  bool has_ended_ = false;
};

void refuse_to_overwrite_case(const RunOptions& options) {
  std::error_code ignored;
  if (!fs::equivalent(options.case_path, options.folder / output::parameters_file, ignored)) return;
  if (fs::exists(options.folder / output::convergence_file, ignored)) return;
  throw InputError({options.case_path},
                   "the run would write its own parameters.prm over this file. Rename the file, or "
                   "choose another folder with --output.");
}

/// A measured curve may well be called as a computed one is.
void refuse_to_overwrite_tables(const fs::path& folder, const problem::Problem& problem) {
  std::vector<std::string> written{output::goals_file};
  for (const problem::Goal& goal : problem.goals)
    if (goal.is_curve()) written.push_back(output::curve_file(goal.name));
  for (const problem::NamedTable& table : problem.tables) {
    for (const std::string& name : written) {
      std::error_code ignored;
      if (!fs::equivalent(table.file, folder / name, ignored)) continue;
      throw InputError({table.file},
                       fmt::format("the run would write its own {} over this file of Table {}. "
                                   "Rename the file, or choose another folder with --output.",
                                   name, table.name));
    }
  }
}

void adopt_stored_rows(const fs::path& folder, const problem::Problem& problem,
                       std::vector<adapt::LoopRow>& rows) {
  adapt::complete_stored_rows(problem, rows);
  if (output::match_stored_goals(problem, rows)) return;
  throw InputError({folder.string()},
                   "the problem has changed: the stored run has other goals. Run without --resume "
                   "to start afresh, or choose another folder with --output.");
}

void take_over_folder(const fs::path& folder, const problem::Case& input,
                      const std::vector<adapt::LoopRow>& resumed_rows) {
  // Nothing earlier is removed until a write has been seen to work.
  const fs::path parameters = folder / output::parameters_file;
  output::write_file(parameters, input.parameters, [&] {
    reset_last_word(folder);
    if (resumed_rows.empty()) output::remove_results(folder);
    output::remove_verdict(folder);
  });
  output::write_loop_tables(folder, input.problem, resumed_rows);
}

/// Collective.
void warn_of_idle_threads(std::vector<std::string>& warnings) {
  const int cores = static_cast<int>(ranks::min(resources::bound_cores()));
  if (threads::count() <= cores) return;
  const std::string remedy =
      launcher::offers_mpi()
          ? fmt::format("give each rank its cores: mpirun --map-by slot:PE={0}, or srun -c {0}",
                        threads::count())
          : "give the process more cores";
  warnings.push_back(
      fmt::format("--threads {} exceeds the {} that the process is bound to, so the other threads "
                  "gain nothing. "
                  "Lower --threads, or {}.",
                  threads::count(), counted(cores, "core"), remedy));
}

constexpr const char* nothing_changed = " before the run began; the folder is as it was.";

/// Reading a large mesh takes time, and a signal should not have to wait for it.
problem::Case read_case_unless_stopped(const RunOptions& options,
                                       const std::vector<CustomGoal>& custom_goals) {
  const Watchdog watchdog(std::nullopt, [] {
    claim_last_word();
    print_error(describe_stop(caught_signal()) + nothing_changed);
    ranks::abort(exit_stopped);
  });
  problem::Case input;
  on_all_ranks([&] {
    input = read_case(options, custom_goals);
    refuse_to_overwrite_case(options);
    refuse_to_overwrite_tables(options.folder, input.problem);
    if (interrupt::requested())
      throw Failure{exit_stopped, describe_stop(caught_signal()) + nothing_changed};
  });
  if (!input.problem.output.probes.empty()) input.notes.push_back(note_on_probes(input.problem));
  return input;
}

/// A resumed run goes on with the values that its checkpoint has for the automatic keys.
void keep_stored_choices(RunOptions options, const std::vector<CustomGoal>& custom_goals,
                         const output::Checkpoint& checkpoint, problem::Case& input) {
  const std::vector<std::string> kept = problem::kept_choices(checkpoint.identity, input);
  if (kept.empty()) return;
  options.overrides.insert(options.overrides.end(), kept.begin(), kept.end());
  input = read_case_unless_stopped(options, custom_goals);
  input.notes.push_back(
      fmt::format("automatic keys keep the values of the stored run: {}.", fmt::join(kept, ", ")));
  warn_of_idle_threads(input.warnings);
}

}  // namespace

problem::Case read_case(const RunOptions& options, const std::vector<CustomGoal>& custom_goals) {
  std::vector<std::string> names;
  names.reserve(custom_goals.size());
  for (const CustomGoal& goal : custom_goals) names.push_back(goal.name);
  return problem::read_case(options.case_path, options.overrides, names);
}

int run_case(const RunOptions& options, const std::vector<CustomGoal>& custom_goals) {
  const Clock::time_point start = Clock::now();
  catch_signals();
  threads::set_count(options.threads);
  problem::Case input = read_case_unless_stopped(options, custom_goals);
  warn_of_idle_threads(input.warnings);
  if (options.check) {
    if (!options.quiet) print_result(problem::describe(input.problem));
    Terminal terminal(options.quiet);
    for (const std::string& note : input.notes) terminal.say("Note: " + note);
    for (const std::string& warning : input.warnings) terminal.warn(warning);
    return exit_success;
  }

  std::optional<output::FolderLock> lock;
  on_first_rank([&] { lock.emplace(options.folder); });
  output::FoundCheckpoint found;
  if (options.resume) {
    on_all_ranks([&] {
      found =
          output::read_checkpoint(options.folder, input.identity, problem::automatic_keys(input));
    });
  }
  if (!found.warning.empty() && ranks::is_first()) print_error("Warning: " + found.warning + ".");
  output::Checkpoint checkpoint = std::move(found.checkpoint).value_or(output::Checkpoint());
  keep_stored_choices(options, custom_goals, checkpoint, input);
  on_all_ranks([&] { adopt_stored_rows(options.folder, input.problem, checkpoint.state.rows); });
  on_first_rank([&] { take_over_folder(options.folder, input, checkpoint.state.rows); });

  std::optional<double> seconds_left = input.problem.adaptivity.maximum_wall_time;
  if (seconds_left) *seconds_left -= seconds_since(start);
  return Run(options, input, std::move(checkpoint)).solve(custom_goals, seconds_left);
}

}  // namespace slabflow::cli
