#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/problem/problem.h"

namespace slabflow::output {

/// The member `goals` of summary.json. `rows` is empty if no loop has ended.
nlohmann::ordered_json goals_as_json(const problem::Problem& problem,
                                     const std::vector<adapt::GoalRow>& rows);

/// The members of that object which are results without an error bar, as in "goals/NAME/time".
std::vector<std::string> without_error_bar(const nlohmann::ordered_json& goals);

}  // namespace slabflow::output
