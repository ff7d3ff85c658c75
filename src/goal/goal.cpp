#include "slabflow/goal/goal.h"

#include "slabflow/goal/boundary_goal.h"
#include "slabflow/support/assertion.h"

namespace slabflow::goal {

using Type = problem::Goal::Type;

Setting setting_of(const Equations& equations, const problem::Goal& goal) {
  return {equations, goal, equations.flow != nullptr && equations.problem.is_flow_goal(goal)};
}

bool Functional::is_final() const {
  if (setting_.emphasis) return false;
  return settings().is_error() ? settings().type == Type::final_error : settings().at_final_time;
}

bool Functional::reads(const slab::Step& step) const {
  return setting_.emphasis ? !setting_.emphasis(step).empty() : step.is_last || !is_final();
}

Goal::Reading Goal::reading(const slab::Step& step, const slab::Accuracy& accuracy) const {
  if (is_final()) return {step.times(end_point(1)), step.is_last ? 1. : 0.};
  return {step.times(gauss(accuracy.time_points)), step.length()};
}

double Goal::integrate(slab::Slabs& slabs, const slab::Accuracy& accuracy,
                       const Integrand& integrand) const {
  return sum_over_steps(slabs, [&](const slab::Step& step) {
    const Reading read = reading(step, accuracy);
    if (read.factor == 0) return 0.;
    return integral(*step.mesh(), gauss(accuracy.points),
                    [&](const Region& region) { return integrand(step, region, read); });
  });
}

std::optional<formula::Formula> Goal::exact_concentration() const {
  const auto& transport = setting_.problem.transport;
  if (!transport || !transport->exact_solution) return {};
  return transport->exact_solution->components.front();
}

Datum Goal::datum_of(std::vector<formula::Formula> components, const std::string& what) const {
  return {{std::move(components), what, settings().weight.origin}, setting_.problem.dim};
}

bool concerns_flow(const problem::Problem& problem) {
  return problem.solves_flow() && problem.has_only_flow_goals();
}

const CustomGoal& find_custom(const problem::Goal& goal,
                              const std::vector<CustomGoal>& custom_goals) {
  for (const CustomGoal& custom : custom_goals)
    if (custom.name == goal.type_name) return custom;
  throw RunError("no goal named '" + goal.type_name + "' is registered");
}

std::unique_ptr<BoundaryGoal> make_boundary_goal(const Setting& setting) {
  SLABFLOW_ASSERT(setting.goal.is_flux());
  if (setting.goal.type == Type::flow_rate) return make_flow_rate_goal(setting);
  return setting.goal.type == Type::force ? make_force_goal(setting) : make_outflow_goal(setting);
}

std::unique_ptr<Goal> make_goal(const Setting& setting,
                                const std::vector<CustomGoal>& custom_goals) {
  const problem::Goal& goal = setting.goal;
  SLABFLOW_ASSERT(goal.is_plain() && goal.type != Type::none);
  if (goal.is_flux()) return make_boundary_goal(setting);
  switch (goal.type) {
    case Type::point:
      return make_point_goal(setting);
    case Type::final_error:
    case Type::space_time_error:
      return make_error_goal(setting);
    case Type::custom:
      return make_density_goal(setting, find_custom(goal, custom_goals));
    default:
      return make_integral_goal(setting);
  }
}

}  // namespace slabflow::goal
