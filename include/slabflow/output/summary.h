#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/problem/problem.h"

namespace slabflow::output {

enum class Status { converged, completed, limit, failed };

const char* status_name(Status status);

/// What the summary says of a run beyond its last row. A checkpoint keeps it.
struct RunFigures {
  std::optional<double> minimum, maximum, mass_defect, peak_memory_mb;
  std::map<std::string, double> phase_seconds;
  /// By topic, the warnings that the loops gave.
  std::map<std::string, std::string> warnings{};
  /// Of this process's last loop; not kept.
  std::map<std::string, double> iterations{};
};

struct Summary {
  Status status = Status::failed;
  /// Why the run ended.
  std::string message;
  /// Empty if no loop has ended.
  std::optional<adapt::LoopRow> row;
  RunFigures figures;
  /// Those of the input, then those of the loops.
  std::vector<std::string> warnings{};
};

void write_summary(const std::filesystem::path& path, const problem::Problem& problem,
                   const Summary& summary);

/// The summary's fields that are columns of a sweep, in the order in which they are written.
std::vector<std::string> summary_names();

/// Each field as a cell of a table. Empty if the file is missing or damaged.
std::map<std::string, std::string> read_summary(const std::filesystem::path& path);

/// What a sweep takes from one of a summary's `goals`.
struct SummaryGoal {
  std::string label, type;
  bool is_named = false, is_curve = false, misses_tolerance = false;
  std::optional<double> goal, error_bound;
  /// Each constant, and the derivative by it.
  std::vector<std::pair<std::string, std::optional<double>>> sensitivities;
};

/// From the result of read_summary(), in the case's order. Earlier releases wrote none.
std::vector<SummaryGoal> summary_goals(const std::map<std::string, std::string>& cells);

}  // namespace slabflow::output
