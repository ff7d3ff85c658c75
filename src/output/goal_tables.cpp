#include "slabflow/output/goal_tables.h"

#include <cmath>

#include "slabflow/output/goal_status.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/plain_text.h"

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

std::vector<adapt::LoopRow> goal_rows(const Table& goals) {
  std::vector<adapt::LoopRow> rows;
  for (std::size_t line = 1; line < goals.size(); ++line) {
    const auto number = [&](const char* name) { return parse_number(cell_of(goals, line, name)); };
    const int loop = static_cast<int>(number("loop").value_or(0));
    if (rows.empty() || rows.back().loop != loop) rows.emplace_back().loop = loop;
    adapt::GoalRow& goal = rows.back().goals.emplace_back();
    goal.name = cell_of(goals, line, "name");
    goal.goal = number("goal").value_or(NAN);
    goal.error_bound = number("error_bound");
    goal.estimate = number("estimate");
    goal.error = number("error");
    goal.time = number("time");
    if (const auto x = number("x"))
      goal.place = Point{*x, number("y").value_or(0), number("z").value_or(0)};
  }
  return rows;
}

Table curve_table(const std::vector<adapt::CurvePoint>& curve) {
  Table table{{"t", "value", "error_bound"}};
  for (const adapt::CurvePoint& point : curve) {
    table.push_back(
        {format_number(point.time), format_number(point.value), format_number(point.error_bound)});
  }
  return table;
}

std::vector<adapt::CurvePoint> curve_points(const Table& curve) {
  std::vector<adapt::CurvePoint> points;
  for (std::size_t line = 1; line < curve.size(); ++line) {
    const auto number = [&](const char* name) { return parse_number(cell_of(curve, line, name)); };
    adapt::CurvePoint& point = points.emplace_back();
    point.time = number("t").value_or(NAN);
    point.value = number("value").value_or(NAN);
    point.error_bound = number("error_bound");
  }
  return points;
}

}  // namespace slabflow::output
