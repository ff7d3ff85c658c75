#include "slabflow/output/goal_tables.h"

#include "slabflow/output/goal_status.h"
#include "slabflow/support/assertion.h"

namespace slabflow::output {

std::string curve_file(const std::string& name) {
  SLABFLOW_ASSERT(name.find('/') == std::string::npos);
  return name.empty() ? "curve.csv" : "curve-" + name + ".csv";
}

Table goals_table(const std::vector<adapt::LoopRow>& rows, int dim) {
  Table table{{"loop", "name", "goal", "error_bound", "estimate", "error", "effectivity", "time",
               "x", "y", "z"}};
  for (const adapt::LoopRow& row : rows) {
    for (const adapt::GoalRow& goal : row.goals) {
      table.push_back({std::to_string(row.loop), goal.name, format_number(goal.goal)});
      for (const auto& figure :
           {goal.error_bound, goal.estimate, goal.error, effectivity(goal), goal.time})
        table.back().push_back(format_number(figure));
      for (int axis = 0; axis < 3; ++axis)
        table.back().push_back(goal.place && axis < dim ? format_number((*goal.place)[axis]) : "");
    }
  }
  return table;
}

Table curve_table(const std::vector<adapt::CurvePoint>& curve) {
  Table table{{"t", "value", "error_bound"}};
  for (const adapt::CurvePoint& point : curve) {
    table.push_back(
        {format_number(point.time), format_number(point.value), format_number(point.error_bound)});
  }
  return table;
}

}  // namespace slabflow::output
