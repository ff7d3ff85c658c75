#pragma once

#include <string>

#include "slabflow/adapt/records.h"
#include "slabflow/problem/problem.h"

namespace slabflow::test {

/// A curve without a tolerance, a maximum that leads, and a field.
inline problem::Problem three_goals() {
  using Type = problem::Goal::Type;
  problem::Problem problem;
  problem.flow.model = problem::Flow::Model::prescribed;
  problem.goals.resize(3);
  const auto define = [&](int place, const std::string& name, Type type,
                          const std::string& type_name) -> problem::Goal& {
    problem::Goal& goal = problem.goals[place];
    goal.name = name;
    goal.type = type;
    goal.type_name = type_name;
    return goal;
  };
  define(0, "port", Type::point, "point").curve_times = {0.5, 1};
  define(1, "Wärme", Type::maximum, "maximum").tolerance = 0.5;
  define(2, "all", Type::field, "field").relative_tolerance = 0.125;
  problem.goals[1].quantity.text = "u^2";
  problem.goals[2].at_final_time = true;
  return problem;
}

/// The maximum meets its tolerance, and the field misses its own by a factor of 3.
inline adapt::LoopRow row_of_three_goals(int loop) {
  adapt::LoopRow row;
  row.loop = loop;
  row.goals = {{"port", -2, {}, 0.03125, 0.125, 1.},
               {"Wärme", 4, 0.125, 0.0625, 0.25, 0.5, Point{0.25, 0.75, 0}},
               {"all", 2, {}, 0.5, 0.75}};
  row.goals[0].curve = {{0.5, 1, 0.03125, 0.125, 1e-3}, {1, -2, {}, {}, {}}};
  row.goals[1].sensitivities = {{"D", 2, -3, 0.5}, {"k", 0, 0.25}};
  row.goal = 4;
  row.error = 0.125;
  row.estimate = row.eta_space = 0.0625;
  row.error_bound = 0.25;
  return row;
}

}  // namespace slabflow::test
