#include "slabflow/problem/case/goal_keys.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "slabflow/problem/case/curve_times.h"
#include "slabflow/problem/case/text.h"
#include "slabflow/problem/solids.h"

namespace slabflow::problem::case_file {
namespace {

using Type = Goal::Type;

/// In the order of the keywords.
constexpr std::array built_in_types = {Type::mean,
                                       Type::integral,
                                       Type::point,
                                       Type::outflow,
                                       Type::force,
                                       Type::final_error,
                                       Type::space_time_error,
                                       Type::flow_rate,
                                       Type::maximum,
                                       Type::minimum,
                                       Type::formula,
                                       Type::field,
                                       Type::none};

bool takes_quantity(const Goal& goal) {
  return goal.type == Type::mean || goal.type == Type::integral || goal.type == Type::point ||
         goal.is_extreme() || goal.type == Type::field;
}

/// Programs exist that register goals under these keywords, so a custom goal hides them.
bool can_be_hidden(const Goal& goal) {
  return goal.is_extreme() || goal.type == Type::formula || goal.type == Type::field;
}

void read_type(const Section& section, const std::vector<std::string>& custom_goals,
               Problem& problem) {
  const Value type = section["Type"];
  Goal& goal = problem.goals.back();
  if (goal.name.empty() && !problem.transport && section.settings().find("Type") == nullptr &&
      !section["Quantity"].is_set()) {
    goal.type = Type::none;
    goal.type_name = "none";
    type.record(goal.type_name, goal.type_name);
    return;
  }
  const std::size_t index = type.keyword(custom_goals);
  if (index < built_in_types.size()) {
    goal.type = built_in_types[index];
    goal.type_name = section.settings().declaration().find_key("Type")->keywords.at(index);
    if (!can_be_hidden(goal)) return;
  }
  for (const std::string& name : custom_goals) {
    if (!type.is(folded(name))) continue;
    goal.type = Type::custom;
    goal.type_name = name;
    return;
  }
}

void check_type(const Value& type, const Problem& problem) {
  const Goal& goal = problem.goals.back();
  const auto needs = [&](const char* what) {
    type.refuse(fmt::format("= {} needs {}", goal.type_name, what));
  };
  if (goal.type == Type::none && !goal.name.empty())
    type.refuse("= none is not for a named goal. Remove the subsection, or choose another type.");
  if (goal.type == Type::flow_rate || goal.type == Type::formula) return;
  if (goal.type == Type::force) {
    if (!problem.solves_flow()) needs("a computed flow. Set Flow/Model = stokes.");
    if (problem.flow.is_darcy()) {
      needs(
          "the viscous stress, which Darcy flow lacks. Take the integral of p over the Boundary, "
          "or set Flow/Model = stokes, where the Permeability gives Brinkman's equation.");
    }
  } else if (goal.is_error()) {
    if (problem.transport && !problem.transport->exact_solution) {
      needs("Transport/Exact solution. Set that key, or choose another goal.");
    }
    if (!problem.transport && !problem.flow.exact_velocity) {
      if (problem.flow.is_darcy())
        needs("Flow/Exact pressure in a case without transport. Set it, or choose another goal.");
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

/// The only species is the default, which a stored run may lack, so it is not recorded.
void read_species(const Section& section, const Problem& problem) {
  const Value species = section["Species"];
  const Goal& goal = problem.goals.back();
  if (goal.type != Type::outflow && !goal.is_error()) {
    species.refuse_if_set(section["Type"],
                          takes_quantity(goal)
                              ? "Remove it: Quantity says what this goal reads."
                              : "Remove it, or set Type = outflow or an error goal.");
  } else if (species.is_set()) {
    if (!problem.transport) species.refuse("needs a Transport section. Add one, or remove it.");
    if (species.text() != "u")
      species.refuse(fmt::format("cannot be {}: the only species is u.", excerpt(species.text())));
    species.record("", "");
  }
}

void read_weight(const Section& section, Goal& goal) {
  const Value weight = section["Weight"];
  if (goal.type == Type::point || goal.type == Type::none || goal.type == Type::formula ||
      goal.is_error()) {
    weight.refuse_if_set(section["Type"],
                         "Remove it, or set Type = mean, integral, maximum, minimum, field, "
                         "outflow, flow rate or force.");
    goal.weight = weight.data({1.0});
  } else {
    goal.weight = weight.scalar();
  }
  const bool needs_support =
      goal.type == Type::mean || goal.type == Type::field || goal.is_extreme();
  if (needs_support && goal.weight.components[0].is_zero()) {
    weight.refuse(fmt::format("is zero everywhere, so there is no {}. Give a weight that is not.",
                              goal.type_name));
  }
}

/// Such a goal covers the fluid, also where the velocity is a formula like any other.
bool names_velocity_alone(const Quantity& quantity) {
  const std::vector<std::string> names = value_names(quantity.text);
  return !quantity.reads_concentration() &&
         std::any_of(names.begin(), names.end(), [](const std::string& name) {
           return name == "vx" || name == "vy" || name == "vz";
         });
}

void read_when(const Section& top, const Section& section, Problem& problem) {
  enum class When { all, final, curve };
  Goal& goal = problem.goals.back();
  const Value type = section["Type"];
  const Value when = section["When"];
  When chosen = when.choice<When>();
  if (problem.is_steady()) chosen = When::all;
  if (goal.is_error() || goal.type == Type::none) {
    if (chosen == When::curve) when.refuse_if_set(type, "Remove it: this type has no curve.");
    if (chosen == When::final && goal.type == Type::space_time_error)
      when.refuse_if_set(type, "Remove it, or set Type = final error.");
    goal.at_final_time = goal.type == Type::final_error;
    when.record("", "");
    return;
  }
  if (chosen == When::curve && goal.type == Type::field)
    when.refuse("= curve does not go with the goal field. Set When = all or final.");
  if (chosen == When::final && goal.type == Type::formula) {
    when.refuse(
        "= final does not go with the goal formula. Remove it, and set When = final in the goals "
        "that the formula reads.");
  }
  goal.at_final_time = chosen == When::final;
  if (chosen == When::curve) goal.curve_times = read_curve_times(when, top, problem.end_time);
}

/// Whether a goal that may be over the domain is over a boundary. A file's Boundary belongs to the
/// file's Type, so it is left unused where that is overridden.
bool is_over_boundary(const Section& section, const Goal& goal) {
  const Value boundary = section["Boundary"];
  const bool may_be = goal.type == Type::mean || goal.type == Type::integral || goal.is_extreme();
  if (!may_be || !boundary.is_set()) return false;
  if (!section["Type"].overrides(boundary) || boundary.origin().line == 0) return true;
  boundary.note(fmt::format(
      "is left unused, since {} is overridden. Set it again for the {} over that boundary.",
      section["Type"].path(), goal.type_name));
  return false;
}

GoalPlace read_place(const Section& section, Goal& goal) {
  GoalPlace place;
  // A custom goal gets whatever is set.
  const auto applies = [&](const Value& value, bool needed, const std::string& types) {
    if (needed || (goal.type == Type::custom && value.is_set())) return true;
    value.refuse_if_set(section["Type"], "Remove it, or set Type = " + types + ".");
    return false;
  };
  const Value point = section["Point"];
  if (applies(point, goal.type == Type::point, "point")) {
    place.point = point.point();
    place.point_origin = point.origin();
  }
  const Value boundary = section["Boundary"];
  if (applies(boundary,
              goal.is_flux() || goal.type == Type::flow_rate || is_over_boundary(section, goal),
              "mean, integral, maximum, minimum, flow rate, outflow or force")) {
    const std::string names = boundary.text();
    for (const std::string& name : boundary.items()) {
      place.boundaries.push_back({std::string(unquoted(name)), boundary.origin()});
    }
    boundary.record(names, folded(names));
  }
  const Value direction = section["Direction"];
  if (applies(direction, goal.type == Type::force, "force")) {
    goal.direction = direction.point();
    if (goal.direction == Point{}) direction.refuse("is zero. Give a direction, as in '1; 0'.");
  }
  return place;
}

/// A steady flow has no time cells, which could follow a formula in t.
void check_steady_reading(const Section& section, const Problem& problem) {
  const Goal& goal = problem.goals.back();
  const Quantity& quantity = goal.quantity;
  if (!problem.has_steady_flow() || !problem.solves_flow() || goal.at_final_time) return;
  if (!problem.is_flow_goal(goal) && !(quantity.is_linear && quantity.reads_flow())) return;
  const auto check = [&](const char* key, const formula::Formula& formula) {
    if (formula.depends_on(formula::Variable::t))
      section[key].refuse(
          "depends on t, but the goal reads a steady flow. Remove t, or set Steady = false.");
  };
  check("Weight", goal.weight.components.front());
  if (!quantity.is_linear) return check("Quantity", quantity.whole);
  if (problem.is_flow_goal(goal)) check("Quantity", quantity.rest());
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

void read_goal(const Section& top, const Section& section, Draft& draft) {
  const Value type = section["Type"];
  Problem& problem = draft.result.problem;
  Goal& goal = problem.goals.emplace_back();
  goal.name = section.settings().name();
  goal.quantity.terms.key = section["Quantity"].path();
  read_type(section, draft.custom_goals, problem);
  if (takes_quantity(goal)) {
    read_quantity(section, draft);
  } else {
    section["Quantity"].refuse_if_set(
        type, "Remove it, or set Type = mean, integral, point, maximum, minimum or field.");
  }
  if (goal.type != Type::formula)
    section["Formula"].refuse_if_set(type, "Remove it, or set Type = formula.");
  if (goal.type == Type::flow_rate) {
    goal.quantity.terms.components = {0., 0.};
    goal.quantity.whole = 0;
    goal.is_seepage = problem.flow.is_darcy();
  }
  check_type(type, problem);
  read_species(section, problem);
  read_weight(section, goal);
  if (!problem.solves_flow() && names_velocity_alone(goal.quantity) && goal.type != Type::point)
    goal.weight = in_fluid(problem.flow, goal.weight);
  read_when(top, section, problem);
  if (goal.type == Type::formula) read_formula(top, section, problem);
  check_steady_reading(section, problem);
  draft.goal_places.push_back(read_place(section, goal));
  read_sensitivities(section, problem);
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
