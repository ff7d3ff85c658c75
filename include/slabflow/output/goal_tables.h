#pragma once

#include <string>
#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/output/csv.h"

/// goals.csv and the curve files.
namespace slabflow::output {

inline constexpr const char* goals_file = "goals.csv";

/// `name` is problem::Goal::name, which is empty for the lone goal.
std::string curve_file(const std::string& name);

/// A row for each loop and goal.
Table goals_table(const std::vector<adapt::LoopRow>& rows, int dim);

Table curve_table(const std::vector<adapt::CurvePoint>& curve);

}  // namespace slabflow::output
