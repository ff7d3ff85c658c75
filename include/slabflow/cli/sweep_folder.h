#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "slabflow/cli/sweep_plan.h"
#include "slabflow/problem/case.h"

/// What the folder of a sweep holds. Each run's folder records its combination, so that a sweep
/// with other values or another problem never takes that run's result for its own.
namespace slabflow::cli {

inline constexpr const char* log_file = "log.txt";

using SummaryCells = std::map<std::string, std::string>;

/// Whether the run has ended with success, and with every key as in `input`.
bool is_finished(const SweepPlan& plan, std::size_t index, const problem::Case& input);

/// Why the run cannot go on from the results in its folder; empty if it can, or there are none.
std::optional<std::string> reason_to_start_afresh(const SweepPlan& plan, std::size_t index,
                                                  const problem::Case& input);

/// Where the results in the run's folder go if it starts afresh. There is nothing there yet.
std::filesystem::path place_for_replaced(const SweepPlan& plan, std::size_t index);

/// Makes the run's folder this combination's, setting aside results that it cannot go on from.
void dedicate_folder(const SweepPlan& plan, std::size_t index, const problem::Case& input);

/// The run's summary. Its status is `missing` if no run with these values has ended there.
SummaryCells run_summary(const SweepPlan& plan, std::size_t index);

/// Writes sweep.csv and the report, from one summary for each run.
void write_sweep(const std::filesystem::path& folder, const SweepPlan& plan,
                 std::vector<SummaryCells> summaries);

}  // namespace slabflow::cli
