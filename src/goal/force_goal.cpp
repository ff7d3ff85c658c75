#include "slabflow/flow/stress.h"
#include "slabflow/goal/boundary_goal.h"

namespace slabflow::goal {
namespace {

using formula::Formula;

std::vector<Formula> weighted_direction(const Setting& setting) {
  const double duration = setting.emphasis ? 1 : setting.problem.end_time;
  std::vector<Formula> weight(setting.problem.dim);
  for (std::size_t d = 0; d < weight.size(); ++d)
    weight[d] = setting.goal.weight.components.front() * (setting.goal.direction[d] / duration);
  return weight;
}

/// The time average of the fluid's force on a boundary, which is minus the traction.
class ForceGoal : public BoundaryGoal {
 public:
  explicit ForceGoal(const Setting& setting) : BoundaryGoal(setting, weighted_direction(setting)) {
    auto stress = flow::exact_stress(setting.problem);
    if (!stress) return;
    for (Formula& entry : *stress) entry = -entry;
    set_exact_flux(*stress);
    const problem::Problem& problem = setting.problem;
    exact_pressure_ = {*problem.flow.exact_pressure, problem.dim, equation().floating_parts};
  }

  void add_own_error(const slab::Step& step, slab::Indicators& indicators) const override {
    BoundaryGoal::add_own_error(step, indicators);
    if (!stokes().known_pressure.pulses_in(step.times(gauss(1)))) return;
    // Bisection places the ends of pulses only to a hair, and no dual sees the known pressure.
    constexpr double precision_of_pulses = 1e-9;
    std::vector<double> forces(step.mesh()->size());
    add_known_flux(step, equation().accuracy_fine_in_time(), forces);
    indicators.doubts.time += precision_of_pulses * std::abs(total(forces));
  }

 private:
  const flow::Stokes& stokes() const { return dynamic_cast<const flow::Stokes&>(equation()); }

  /// In a closed part, p has mean zero.
  algebra::Dense exact_levels(const slab::Step& step, const Times& times) const override {
    return exact_pressure_.means(*step.mesh(), times, equation().fine_accuracy(0));
  }

  void add_known_flux(const slab::Step& step, const slab::Accuracy& accuracy,
                      std::vector<double>& cell_values) const override {
    stokes().known_pressure.add_force(step, weight_, profile(step, gauss(accuracy.time_points)),
                                      settings().on_patch, accuracy, cell_values);
  }

  Forms extra(const slab::Step& /*step*/) const override {
    return [this](const Region& region, const Times& times) {
      Symbols at(region, times, {});
      return std::vector{flow::negated_rest_of_traction(stokes(), at)};
    };
  }

  Forms flux(const slab::Step& /*step*/) const override {
    return [this](const Region& region, const Times& times) {
      Symbols at(region, times, {});
      return std::vector{flow::natural_traction(stokes(), at)};
    };
  }

  flow::KnownPressure exact_pressure_;
};

}  // namespace

std::unique_ptr<BoundaryGoal> make_force_goal(const Setting& setting) {
  return std::make_unique<ForceGoal>(setting);
}

}  // namespace slabflow::goal
