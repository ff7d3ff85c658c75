#pragma once

#include <filesystem>

#include "slabflow/adapt/observer.h"
#include "slabflow/problem/problem.h"

namespace slabflow::output {

inline constexpr const char* pictures_file = "report_pictures.json";
inline constexpr const char* report_file = "report.html";

/// Stores the report's pictures in the folder. After an interrupt it keeps the times that it
/// has. Collective. Throws RunError, perhaps on one rank only.
void write_pictures(const std::filesystem::path& folder, const problem::Problem& problem,
                    const adapt::Solution& solution);

/// Makes the report from the files in the folder of a run or a sweep. For one rank. Throws
/// InputError if the folder is neither or a file is damaged, and RunError if the write fails.
void write_report(const std::filesystem::path& folder);

}  // namespace slabflow::output
