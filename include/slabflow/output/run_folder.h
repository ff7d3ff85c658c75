#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/output/open_file.h"
#include "slabflow/problem/problem.h"

namespace slabflow::output {

inline constexpr const char* convergence_file = "convergence.csv";
inline constexpr const char* history_file = "history.csv";
inline constexpr const char* parameters_file = "parameters.prm";
inline constexpr const char* slabs_file = "slabs.csv";
inline constexpr const char* summary_file = "summary.json";
inline constexpr const char* sweep_file = "sweep.csv";

/// Makes the folder, and keeps other runs out of it while this object and its process live.
class FolderLock {
 public:
  /// Throws RunError if the folder is in use or cannot be written.
  explicit FolderLock(const std::filesystem::path& folder);

 private:
  OpenFile file_;
};

/// Writes convergence.csv, goals.csv and the last row's curves, and returns the files' names.
std::vector<std::string> write_loop_tables(const std::filesystem::path& folder,
                                           const problem::Problem& problem,
                                           const std::vector<adapt::LoopRow>& rows);

/// Removes the summary and the report, which hold only once a run has ended.
void remove_verdict(const std::filesystem::path& folder);

/// Removes what an earlier run computed, and no other file.
void remove_results(const std::filesystem::path& folder);

}  // namespace slabflow::output
