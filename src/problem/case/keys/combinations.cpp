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
  if (problem.goals.front().has_tolerance() && !problem.goals.front().is_error()) {
    const Value tolerance = top.section(
        "Goal")[problem.goals.front().tolerance > 0 ? "Tolerance" : "Relative tolerance"];
    refuse(weights, tolerance,
           "Adaptivity/Weights = none gives no estimate to hold against " + tolerance.path() +
               ". Set that to 0, or choose other weights or an error goal.");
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
  if (problem.adaptivity.strategy == Strategy::automatic) {
    refuse(indicator, adaptivity["Strategy"],
           choice +
               " is not in the goal's units, which Strategy = automatic needs to weigh the flow "
               "against the transport. Set Flow indicator = dual, or Strategy = fixed fractions "
               "or uniform.");
  }
  if (problem.has_only_flow_goals() || problem.goals.front().quantity.reads_flow()) {
    refuse(indicator, top.section("Goal")["Type"],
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
  if (problem.goals.front().type == Goal::Type::none) return;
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
