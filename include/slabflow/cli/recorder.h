#pragma once

#include <atomic>
#include <filesystem>
#include <mutex>
#include <set>
#include <string>

#include "slabflow/adapt/observer.h"
#include "slabflow/cli/stopping.h"
#include "slabflow/cli/terminal.h"
#include "slabflow/output/checkpoint.h"
#include "slabflow/problem/case.h"

namespace slabflow::cli {

/// Shows each loop of a run on the terminal and keeps it in the run's folder.
class Recorder : public adapt::Observer {
 public:
  /// `rows` and `figures` are those of the checkpoint, in a resumed run.
  Recorder(const problem::Case& input, std::filesystem::path folder, Terminal& terminal,
           std::vector<adapt::LoopRow> rows, const output::RunFigures& figures);

  void progress(const std::string& phase, std::size_t done, std::size_t total) override;
  void note(const std::string& message) override;
  void warn(const std::string& topic, const std::string& message) override;
  void loop_ended(const adapt::LoopResult& result, const adapt::Solution& solution,
                  bool last) override;

  /// For the thread that runs the loops.
  const std::vector<adapt::LoopRow>& rows() const { return rows_; }

  /// Whether the folder holds the fields and pictures of the last loop so far. For one rank.
  bool has_final_files() const;

  /// Waits until the tables and the checkpoint are whole, and keeps them so while the lock is
  /// held. For a thread that ends the run.
  std::unique_lock<std::mutex> freeze() { return std::unique_lock(mutex_); }

  /// The last whole loop, with status and message left to the caller. Call it frozen.
  output::Summary summary() const;

 private:
  void keep_loop(const adapt::LoopResult& result, const adapt::Solution& solution);
  void remove_stale_files() const;
  std::string describe_final_files() const;

  const problem::Case& input_;
  const std::filesystem::path folder_;
  Terminal& terminal_;
  const output::RunFigures earlier_figures_;
  Clock::time_point loop_start_ = Clock::now();
  std::set<std::string> notes_;
  std::atomic<int> running_loop_;

  std::mutex mutex_;
  std::vector<adapt::LoopRow> rows_;
  output::RunFigures figures_;
  std::map<std::string, std::string> warnings_;
};

}  // namespace slabflow::cli
