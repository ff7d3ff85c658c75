#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "slabflow/output/summary.h"

/// From an error on any number of ranks to one message and one exit status.
namespace slabflow::cli {

inline constexpr int exit_success = 0;
inline constexpr int exit_failed = 1;
inline constexpr int exit_bad_input = 2;
inline constexpr int exit_stopped = 3;

int exit_status(output::Status status);

struct Failure {
  int status = exit_failed;
  std::string message;
  /// Whether every rank knows of it, so that they can all end in order.
  bool is_shared = false;
};

/// Describes the exception that is being handled.
Failure current_failure();

/// Runs `task`. If it throws on any rank, throws the first such rank's Failure on all. A task with
/// collective calls must throw on all ranks alike.
void on_all_ranks(const std::function<void()>& task);
void on_first_rank(const std::function<void()>& task);

/// Returns on only one of the ranks that call it; the others wait until that rank ends them.
/// They settle it through a file in the run's folder, or, where they cannot, by the order of ranks.
void claim_last_word(const std::filesystem::path& folder = {});
/// Removes the claim that an earlier run has left.
void reset_last_word(const std::filesystem::path& folder);

}  // namespace slabflow::cli
