#include "slabflow/goal/goal.h"

namespace slabflow::goal {

using Type = problem::Goal::Type;

bool Goal::is_final() const {
  return settings().is_error() ? settings().type == Type::final_error : settings().at_final_time;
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

std::unique_ptr<Goal> make_goal(const Setting& setting,
                                const std::vector<CustomGoal>& custom_goals) {
  const problem::Goal& goal = setting.problem.leading_goal();
  switch (goal.type) {
    case Type::mean:
    case Type::integral:
    case Type::flow_rate:
      return make_integral_goal(setting);
    case Type::point:
      return make_point_goal(setting);
    case Type::outflow:
      return make_outflow_goal(setting);
    case Type::force:
      return make_force_goal(setting);
    case Type::final_error:
    case Type::space_time_error:
      return make_error_goal(setting);
    case Type::custom:
      for (const CustomGoal& custom : custom_goals)
        if (custom.name == goal.type_name) return make_density_goal(setting, custom);
      throw RunError("no goal named '" + goal.type_name + "' is registered");
    default:
      break;
  }
  return nullptr;
}

}  // namespace slabflow::goal
