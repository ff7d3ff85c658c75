#pragma once

#include <string>

#include "slabflow/adapt/records.h"
#include "slabflow/problem/problem.h"

/// How a run's figures read on a terminal. No text here ends with a newline.
namespace slabflow::cli {

/// The case, its goal and its tolerance.
std::string opening_line(const problem::Problem& problem);

/// Two lines. The table has only the columns that the problem can fill.
std::string table_heading(const problem::Problem& problem);
std::string table_row(const problem::Problem& problem, const adapt::LoopRow& row);

/// "0.0010571 +- 8.20e-06": the value has the digits that its bound gives a meaning to, and two
/// more.
std::string with_error_bar(double value, std::optional<double> bound);

/// The goal's name and value, or nothing if the row has no goal.
std::string answer(const problem::Problem& problem, const adapt::LoopRow& row);

}  // namespace slabflow::cli
