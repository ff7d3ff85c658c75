#include "slabflow/adapt/sensitivities.h"

#include <algorithm>

#include "slabflow/support/assertion.h"
#include "slabflow/support/phases.h"

namespace slabflow::adapt {
namespace {

/// Whether the goal's value at a given solution may differ.
bool changes_value(const problem::Variation& variation, const problem::Goal& goal) {
  using Type = problem::Goal::Type;
  const auto of_operand = [&](std::size_t operand) {
    return changes_value(variation, variation.problem->goals[operand]);
  };
  const bool reads_flow =
      goal.type == Type::force || goal.type == Type::flow_rate || goal.quantity.reads_flow();
  return variation.changes_goals || (reads_flow && variation.changes_flow) ||
         (goal.type == Type::outflow && variation.changes_transport) ||
         std::any_of(goal.operands.begin(), goal.operands.end(), of_operand);
}

}  // namespace

Sensitivities::Varied::Varied(const estimate::Sweepers& solved, const problem::Variation& of,
                              goal::KeptResiduals* unvaried,
                              const std::vector<CustomGoal>& custom_goals)
    : variation(of) {
  const problem::Problem& problem = *variation.problem;
  if (solved.flow != nullptr && variation.changes_flow) flow = flow::make_flow(problem);
  if (solved.flow == nullptr) velocity.emplace(problem, nullptr, solved.flow_slabs);
  if (solved.transport != nullptr)
    transport.emplace(problem, velocity ? *velocity : solved.transport->velocity);
  goals.emplace(
      goal::Equations{problem, flow ? flow.get() : solved.flow, transport ? &*transport : nullptr,
                      solved.flow_slabs, solved.transport_slabs, unvaried},
      custom_goals);
}

Sensitivities::Sensitivities(const estimate::Sweepers& solved,
                             const std::vector<CustomGoal>& custom_goals)
    : solved_(solved) {
  if (solved.transport != nullptr) residuals_.emplace(*solved.transport);
  for (const problem::Variation& variation : solved.problem.variations)
    varied_.emplace_back(solved, variation, residuals_ ? &*residuals_ : nullptr, custom_goals);
}

estimate::Estimate Sensitivities::estimate(std::size_t goal, const goal::Target& target,
                                           estimate::Scrutiny scrutiny, GoalRow& row) {
  const problem::Goal& settings = solved_.problem.goals[goal];
  if (settings.sensitivities.empty()) return estimate_by_duals(solved_, target, scrutiny);

  std::vector<Varied*> chosen;
  std::vector<estimate::VariedEquations> equations;
  for (const std::string& constant : settings.sensitivities) {
    const auto varied = std::find_if(varied_.begin(), varied_.end(), [&](const Varied& candidate) {
      return candidate.variation.constant == constant;
    });
    SLABFLOW_ASSERT(varied != varied_.end());
    chosen.push_back(&*varied);
    equations.push_back({varied->flow.get(), {}});
    if (varied->transport && varied->variation.changes_transport)
      equations.back().transport.emplace(solved_.problem, varied->variation, *varied->transport);
  }
  estimate::Responses responses(std::move(equations));
  const estimate::Estimate estimate =
      estimate_by_duals(solved_, target, scrutiny,
                        [&](const auto&... arguments) { responses.add_step(arguments...); });

  const Phase phase("sensitivities");
  const std::vector<double> through_solution = responses.sums();
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    const problem::Variation& variation = chosen[i]->variation;
    double change = through_solution[i];
    if (changes_value(variation, settings))
      change += chosen[i]->goals->evaluate_number(goal) - row.goal;
    row.sensitivities.push_back({variation.constant, variation.value, change / variation.step});
  }
  if (residuals_) residuals_->clear();
  return estimate;
}

}  // namespace slabflow::adapt
