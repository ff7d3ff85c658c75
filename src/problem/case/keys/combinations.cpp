#include <fmt/core.h>

#include "slabflow/problem/case/draft.h"

namespace slabflow::problem::case_file {
namespace {

using Strategy = Adaptivity::Strategy;

/// Blames the key that was set last, since that is the one the user has just changed.
[[noreturn]] void refuse(const Value& first, const Value& second, const std::string& message) {
  throw InputError(Value::latest({first, second}).origin(), message);
}

void check_no_weights(const Section& top, const Problem& problem) {
  const Section adaptivity = top.section("Adaptivity");
  const Value weights = adaptivity["Weights"];
  if (problem.adaptivity.strategy != Strategy::uniform) {
    refuse(weights, adaptivity["Strategy"],
           "Adaptivity/Weights = none gives no estimate to refine by. Set Strategy = uniform, or "
           "choose other weights.");
  }
  if (!problem.has_tolerance()) return;
  const Goal& goal = problem.leading_goal();
  if (goal.is_error() && !problem.solves_for_error()) return;
  const Value tolerance = goal_sections(
      top)[problem.leading_index()][goal.tolerance > 0 ? "Tolerance" : "Relative tolerance"];
  refuse(weights, tolerance,
         "Adaptivity/Weights = none gives no estimate to hold against " + tolerance.path() +
             ". Set that to 0, or choose other weights" +
             (problem.solves_for_error() ? "." : " or an error goal."));
}

/// Refuses the keys that choose the published algorithm, for the `reason` that `cause` gives.
void refuse_published_algorithm(const Section& top, const Problem& problem, const Value& cause,
                                const std::string& reason) {
  const auto check = [&](bool is_chosen, const char* key, const char* remedy) {
    if (!is_chosen) return;
    const Value value = top.section("Adaptivity")[key];
    refuse(value, cause,
           fmt::format("{} = {} belongs to the published algorithm, which {}. Set {} = {}.",
                       value.path(), value.text(), reason, key, remedy));
  };
  const Adaptivity& adaptivity = problem.adaptivity;
  check(adaptivity.strategy == Strategy::fixed_fractions, "Strategy", "automatic or uniform");
  check(adaptivity.weights == Adaptivity::Weights::reconstructed, "Weights", "enriched");
  check(adaptivity.flow_indicator != Adaptivity::FlowIndicator::dual, "Flow indicator", "dual");
}

void check_goals_beyond_one_dual(const Section& top, const Problem& problem) {
  const Section section = goal_sections(top).back();
  const Goal& goal = problem.goals.back();
  const char* key = !goal.quantity.is_linear                              ? "Quantity"
                    : goal.is_extreme() || goal.type == Goal::Type::field ? "Type"
                                                                          : "When";
  const bool is_alone = problem.goals.size() == 1;
  const Value cause = section[is_alone ? key : "Type"];
  refuse_published_algorithm(
      top, problem, cause,
      "estimates one number that is linear in the solution, and the case has " +
          (is_alone ? cause.path() + " = " + cause.text()
                    : fmt::format("{} goals", problem.goals.size())));
}

void check_dual_for_sensitivities(const Section& top, const Problem& problem) {
  for (std::size_t i = 0; i < problem.goals.size(); ++i) {
    if (problem.goals[i].sensitivities.empty()) continue;
    const Value list = goal_sections(top)[i]["Sensitivities"];
    if (problem.adaptivity.weights == Adaptivity::Weights::none) {
      refuse(top.section("Adaptivity")["Weights"], list,
             "Adaptivity/Weights = none solves no dual problem, which " + list.path() +
                 " needs. Remove that, or set Weights = enriched.");
    }
    if (problem.solves_flow()) {
      refuse_published_algorithm(top, problem, list,
                                 "does not give " + list.path() + " for a computed flow");
    }
    return;
  }
}

void check_reconstructed_weights(const Section& top, const Problem& problem) {
  const Value weights = top.section("Adaptivity")["Weights"];
  const Section transport = top.section("Transport");
  if (!problem.transport) {
    weights.refuse(
        "= reconstructed estimates the transport's error, and the case has no Transport section. "
        "Set Weights = enriched.");
  }
  if (problem.is_steady()) {
    refuse(weights, top["Steady"],
           "Adaptivity/Weights = reconstructed is the published method for unsteady problems. Set "
           "Weights = enriched, or Steady = false.");
  }
  if (problem.transport->discretisation.initial_refinements < 1) {
    refuse(weights, transport["Initial refinements"],
           "Adaptivity/Weights = reconstructed needs patches of sibling cells. Set "
           "Transport/Initial refinements to 1 or more, or Weights = enriched.");
  }
  if (problem.dim == 3 && problem.transport->discretisation.degree > 4) {
    refuse(weights, transport["Degree"],
           "Adaptivity/Weights = reconstructed doubles the degree on each patch, which is too "
           "costly in 3D above Transport/Degree = 4. Lower it, or set Weights = enriched.");
  }
}

void check_flow_indicator(const Section& top, const Problem& problem) {
  const Section adaptivity = top.section("Adaptivity");
  const Value indicator = adaptivity["Flow indicator"];
  const std::string choice = indicator.path() + " = " + indicator.text();
  if (problem.flow.is_darcy()) {
    refuse(indicator, top.section("Flow")["Model"],
           choice +
               " is for the continuous velocity of Stokes's elements, and Darcy's jumps between "
               "cells. Set Flow indicator = dual.");
  }
  if (problem.adaptivity.strategy == Strategy::automatic) {
    refuse(indicator, adaptivity["Strategy"],
           choice +
               " is not in the goal's units, which Strategy = automatic needs to weigh the flow "
               "against the transport. Set Flow indicator = dual, or Strategy = fixed fractions "
               "or uniform.");
  }
  if (problem.has_only_flow_goals() || problem.goals.front().quantity.reads_flow()) {
    refuse(indicator, goal_sections(top).front()["Type"],
           choice +
               " says nothing about the error in a goal of the flow itself. It needs a Transport "
               "section, and a goal other than force or flow rate that reads only u. Set Flow "
               "indicator = dual.");
  }
  if (problem.flow.discretisation.initial_refinements < 1) {
    refuse(indicator, top.section("Flow")["Initial refinements"],
           choice +
               " needs patches of sibling cells. Set Flow/Initial refinements to 1 or more, or "
               "Flow indicator = dual.");
  }
  if (problem.adaptivity.flow_indicator != Adaptivity::FlowIndicator::exact_error) return;
  if (!problem.flow.exact_velocity) {
    indicator.refuse("= exact error needs Flow/Exact velocity. Set that key, or choose kelly.");
  }
  if (problem.adaptivity.strategy == Strategy::fixed_fractions &&
      !problem.transport->exact_solution) {
    indicator.refuse(
        "= exact error is compared with the goal's true error, so it needs Transport/Exact "
        "solution; a reference value never steers a run. Set that key, or choose kelly.");
  }
}

}  // namespace

void check_combinations(const Section& top, const Problem& problem) {
  if (!problem.has_goal()) return;
  if (problem.solves_for_error()) check_goals_beyond_one_dual(top, problem);
  check_dual_for_sensitivities(top, problem);
  const Adaptivity& adaptivity = problem.adaptivity;
  if (adaptivity.weights == Adaptivity::Weights::none) check_no_weights(top, problem);
  if (adaptivity.weights == Adaptivity::Weights::reconstructed) {
    check_reconstructed_weights(top, problem);
  }
  if (adaptivity.flow_indicator != Adaptivity::FlowIndicator::dual) {
    check_flow_indicator(top, problem);
  }
}

}  // namespace slabflow::problem::case_file
