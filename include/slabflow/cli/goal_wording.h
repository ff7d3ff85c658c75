#pragma once

#include <optional>
#include <string>

#include "slabflow/adapt/records.h"
#include "slabflow/output/summary.h"
#include "slabflow/problem/problem.h"

/// How goals read within a line. No text here ends with a full stop.
namespace slabflow::cli {

/// "0.0010571 +- 8.20e-06": the value has the digits that its bound gives a meaning to, and two
/// more.
std::string with_error_bar(double value, std::optional<double> bound);

/// "mean of u^2", or a formula goal's formula.
std::string definition(const problem::Goal& goal);

/// The leading goal's name and value, or nothing if the row has no goal.
std::string answer(const problem::Problem& problem, const adapt::LoopRow& row);

/// The same for a goal of a finished run, which must have a value.
std::string answer(const output::SummaryGoal& goal);

/// A sentence that lists the named goals which miss their tolerance; empty if there are none.
std::string missed_tolerances(const problem::Problem& problem, const adapt::LoopRow& row);

/// Asks for an absolute tolerance for those goals that have only a relative one, and zero within
/// their error bar; empty if there are none.
std::string advice_on_zero_goals(const problem::Problem& problem, const adapt::LoopRow& row);

}  // namespace slabflow::cli
