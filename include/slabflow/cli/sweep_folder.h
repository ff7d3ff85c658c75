#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <string>

#include "slabflow/cli/sweep_plan.h"
#include "slabflow/problem/case.h"

/// What the folder of a sweep holds. Each run's folder records its combination, so that a sweep
/// with other values or another problem never takes that run's result for its own.
namespace slabflow::cli {

using SummaryCells = std::map<std::string, std::string>;

/// Whether the run has ended with success, and with every key as in `input`.
bool is_finished(const SweepPlan& plan, std::size_t index, const problem::Case& input);

/// Whether the run's folder has results of other values or of another problem.
bool holds_other_combination(const SweepPlan& plan, std::size_t index, const problem::Case& input);

/// Makes the run's folder this combination's, removing the results of any other.
void dedicate_folder(const SweepPlan& plan, std::size_t index, const problem::Case& input);

/// The run's summary. Its status is `missing` if no run with these values has ended there.
SummaryCells run_summary(const SweepPlan& plan, std::size_t index);

/// Writes sweep.csv and the report, from one summary for each run.
void write_sweep(const std::filesystem::path& folder, const SweepPlan& plan,
                 const std::vector<SummaryCells>& summaries);

}  // namespace slabflow::cli
