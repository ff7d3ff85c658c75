#pragma once

#include <string>

#include "slabflow/adapt/records.h"
#include "slabflow/problem/problem.h"

/// How a run's figures read on a terminal. No text here ends with a newline.
namespace slabflow::cli {

/// The case, and its goal with its tolerance or the names of its goals.
std::string opening_line(const problem::Problem& problem);

/// Says that probes have no error bar, and what has one.
std::string note_on_probes(const problem::Problem& problem);

/// Two lines. The table has only the columns that the problem can fill.
std::string table_heading(const problem::Problem& problem);
std::string table_row(const problem::Problem& problem, const adapt::LoopRow& row);

}  // namespace slabflow::cli
