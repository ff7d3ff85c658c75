#pragma once

#include <map>
#include <string>
#include <vector>

#include "slabflow/problem/case/values.h"

// The times at which a case's curves are taken, which are the same for all of them.
namespace slabflow::problem::case_file {

/// For the goal with this When. Throws InputError.
std::vector<double> read_curve_times(const Value& when, const Section& top, double end_time);

/// Output/Times may change on --resume, unless a curve is taken at them.
void add_curve_times(const Problem& problem, std::map<std::string, std::string>& identity);

/// Moves a time that misses a break time by rounding onto it, so that it is on a known side of the
/// jump.
void snap_curve_times(Problem& problem);

}  // namespace slabflow::problem::case_file
