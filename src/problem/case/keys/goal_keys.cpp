#include <fmt/core.h>

#include "slabflow/problem/case/draft.h"
#include "slabflow/problem/case/quantity_key.h"
#include "slabflow/problem/case/text.h"

namespace slabflow::problem::case_file {
namespace {

using Type = Goal::Type;

bool takes_quantity(const Goal& goal) {
  return goal.type == Type::mean || goal.type == Type::integral || goal.type == Type::point;
}

void read_type(const Section& section, const std::vector<std::string>& custom_goals,
               Problem& problem) {
  const Value type = section["Type"];
  Goal& goal = problem.goals.front();
  if (!problem.transport && section.settings().find("Type") == nullptr &&
      !section["Quantity"].is_set()) {
    goal.type = Type::none;
    goal.type_name = "none";
    type.record(goal.type_name, goal.type_name);
    return;
  }
  const std::vector<std::string>& built_in =
      section.settings().declaration().find_key("Type")->keywords;
  const std::size_t index = type.keyword(custom_goals);
  if (index >= built_in.size()) {
    goal.type = Type::custom;
    goal.type_name = custom_goals[index - built_in.size()];
  } else {
    goal.type_name = built_in[index];
    goal.type = goal.type_name == "none"        ? Type::none
                : goal.type_name == "flow rate" ? Type::flow_rate
                                                : static_cast<Type>(index);
  }
}

void check_type(const Value& type, const Problem& problem) {
  const Goal& goal = problem.goals.front();
  const auto needs = [&](const char* what) {
    type.refuse(fmt::format("= {} needs {}", goal.type_name, what));
  };
  if (goal.type == Type::flow_rate) return;
  if (goal.type == Type::force) {
    if (!problem.solves_flow()) needs("a computed flow. Set Flow/Model = stokes.");
  } else if (goal.is_error()) {
    if (problem.transport && !problem.transport->exact_solution) {
      needs("Transport/Exact solution. Set that key, or choose another goal.");
    }
    if (!problem.transport && !problem.flow.exact_velocity) {
      needs(
          "Flow/Exact velocity in a case without transport. Set that key, or choose another goal.");
    }
  } else if (goal.type != Type::none && !problem.transport && goal.quantity.text.empty()) {
    needs(
        takes_quantity(goal)
            ? "a Transport section, or a Quantity of the flow. Add one, as in 'set Quantity = vx'."
            : "a Transport section. Add one, or choose flow rate, force, an error goal or none.");
  }
}

void read_weight_and_time(const Section& section, Goal& goal) {
  const Value type = section["Type"];
  const Value weight = section["Weight"];
  if (goal.type == Type::point || goal.type == Type::none || goal.is_error()) {
    weight.refuse_if_set(type,
                         "Remove it, or set Type = mean, integral, outflow, flow rate or force.");
    goal.weight = weight.data({1.0});
  } else {
    goal.weight = weight.scalar();
  }
  if (goal.type == Type::mean && goal.weight.components[0].is_zero()) {
    weight.refuse("is zero everywhere, so there is no mean. Give a weight that is not.");
  }

  const Value when = section["When"];
  goal.at_final_time = when.keyword() == 1 && section.context().why_timeless.empty();
  if (goal.at_final_time && (goal.type == Type::outflow || goal.type == Type::force)) {
    when.refuse(
        fmt::format("= final does not go with the goal {}, which is taken over time. Set "
                    "When = all, and choose a time window with Weight, as in 't > 0.9'.",
                    goal.type_name));
  }
  if (goal.type == Type::space_time_error && goal.at_final_time) {
    when.refuse_if_set(type, "Remove it, or set Type = final error.");
  }
  if (goal.is_error() || goal.type == Type::none) {
    goal.at_final_time = goal.type == Type::final_error;
    when.record("", "");
  }
}

/// Whether a mean or an integral is over a boundary. A file's Boundary belongs to the file's Type,
/// so it is left unused where that is overridden.
bool is_over_boundary(const Section& section, const Goal& goal) {
  const Value boundary = section["Boundary"];
  if ((goal.type != Type::mean && goal.type != Type::integral) || !boundary.is_set()) return false;
  if (!section["Type"].overrides(boundary) || boundary.origin().line == 0) return true;
  boundary.note(fmt::format(
      "is left unused, since Goal/Type is overridden. Set it again for the {} over that boundary.",
      goal.type_name));
  return false;
}

void read_place(const Section& section, Draft& draft) {
  Goal& goal = draft.result.problem.goals.front();
  // A custom goal gets whatever is set.
  const auto applies = [&](const Value& value, bool needed, const std::string& types) {
    if (needed || (goal.type == Type::custom && value.is_set())) return true;
    value.refuse_if_set(section["Type"], "Remove it, or set Type = " + types + ".");
    return false;
  };
  const Value point = section["Point"];
  if (applies(point, goal.type == Type::point, "point")) {
    draft.goal_point = point.point();
    draft.goal_point_origin = point.origin();
  }
  const Value boundary = section["Boundary"];
  if (applies(boundary,
              goal.type == Type::outflow || goal.type == Type::force ||
                  goal.type == Type::flow_rate || is_over_boundary(section, goal),
              "mean, integral, flow rate, outflow or force")) {
    const std::string names = boundary.text();
    for (const std::string& name : boundary.items()) {
      draft.goal_boundaries.push_back({std::string(unquoted(name)), boundary.origin()});
    }
    boundary.record(names, folded(names));
  }
  const Value direction = section["Direction"];
  if (applies(direction, goal.type == Type::force, "force")) {
    goal.direction = direction.point();
    if (goal.direction == Point{}) direction.refuse("is zero. Give a direction, as in '1; 0'.");
  }
}

/// A steady flow has no time cells, which could follow a formula in t.
void check_steady_reading(const Section& section, const Problem& problem) {
  const Goal& goal = problem.goals.front();
  const Quantity& quantity = goal.quantity;
  if (!problem.has_steady_flow() || !problem.solves_flow() || goal.at_final_time) return;
  if (!problem.has_only_flow_goals() && !quantity.reads_flow()) return;
  const auto check = [&](const char* key, const formula::Formula& formula) {
    if (formula.depends_on(formula::Variable::t))
      section[key].refuse(
          "depends on t, but the goal reads a steady flow. Remove t, or set Steady = false.");
  };
  check("Weight", goal.weight.components.front());
  if (problem.has_only_flow_goals()) check("Quantity", quantity.rest());
  for (int c = 0; c <= problem.dim && quantity.reads_flow(); ++c)
    check("Quantity", quantity.of_flow(c));
}

double read_tolerance(const Value& tolerance, const Value& type, const Goal& goal) {
  const double value = tolerance.number();
  if (goal.type != Type::none || value == 0) return value;
  if (!type.overrides(tolerance) || tolerance.origin().line == 0) {
    tolerance.refuse(fmt::format(
        "cannot be met with Goal/Type = none{}, since nothing is estimated. Choose a goal, or set "
        "the tolerance to 0.",
        type.is_set() ? "" : " (the default without a Transport section)"));
  }
  tolerance.note("is not used, since Goal/Type = none estimates nothing.");
  tolerance.record("0", "0");
  return 0;
}

}  // namespace

void read_goal(const Section& top, const std::vector<std::string>& custom_goals, Draft& draft) {
  const Section section = top.section("Goal");
  const Value type = section["Type"];
  Problem& problem = draft.result.problem;
  Goal& goal = problem.goals.front();
  read_type(section, custom_goals, problem);
  if (takes_quantity(goal))
    read_quantity(section, draft);
  else
    section["Quantity"].refuse_if_set(type, "Remove it, or set Type = mean, integral or point.");
  if (goal.type == Type::flow_rate) goal.quantity.terms.components = {0., 0.};
  check_type(type, problem);
  read_weight_and_time(section, goal);
  check_steady_reading(section, problem);
  read_place(section, draft);
  goal.tolerance = read_tolerance(section["Tolerance"], type, goal);
  goal.relative_tolerance = read_tolerance(section["Relative tolerance"], type, goal);
  const Value reference = section["Reference value"];
  goal.reference_value = reference.optional_number();
  if (goal.is_error() || goal.type == Type::none) {
    reference.note_if_set(type);
    goal.reference_value.reset();
  }
}

}  // namespace slabflow::problem::case_file
