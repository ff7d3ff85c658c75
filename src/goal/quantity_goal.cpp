#include "slabflow/goal/quantity_goal.h"

#include <algorithm>
#include <cmath>

#include "slabflow/support/assertion.h"

namespace slabflow::goal {

using formula::Formula;

QuantityGoal::QuantityGoal(const Setting& setting, Maker make_part) : Goal(setting) {
  const problem::Quantity& quantity = settings().quantity;
  const bool is_flow = equation().is_flow;
  if (is_flow == setting_of(setting, setting.goal).is_of_flow) rest_ = quantity.rest();
  if (is_flow) {
    factors_.resize(equation().dim + 1);
    for (int c = 0; c <= equation().dim && quantity.reads_flow(); ++c)
      factors_[c] = quantity.of_flow(c);
    return;
  }
  factors_ = {quantity.of_concentration()};
  if (!quantity.reads_flow()) return;
  SLABFLOW_ASSERT(setting.flow != nullptr);
  flow_part_ = make_part({setting, setting.goal, true});
}

double QuantityGoal::evaluate(slab::Slabs& slabs) {
  const double own = evaluate_own(slabs);
  return flow_part_ ? own + flow_part_->evaluate(setting_.flow_slabs) : own;
}

std::optional<double> QuantityGoal::exact_value(slab::Slabs& slabs) const {
  const std::optional<Exact> exact = exact_terms();
  if (!exact) return {};
  const std::optional<double> of_flow =
      flow_part_ ? flow_part_->exact_value(setting_.flow_slabs) : 0.;
  if (!of_flow) return {};
  return exact_own_value(*exact, slabs) + *of_flow;
}

std::optional<QuantityGoal::Exact> QuantityGoal::exact_terms() const {
  const problem::Problem& problem = setting_.problem;
  const std::optional<problem::Data>& solution =
      equation().is_flow ? problem.flow.exact_velocity : problem.transport->exact_solution;
  if (!solution || (reads_pressure() && !problem.flow.exact_pressure)) return {};
  Exact exact{rest_, &*solution, {}};
  for (std::size_t c = 0; c < solution->components.size(); ++c)
    exact.sum = exact.sum + factors_[c] * solution->components[c];
  if (reads_pressure())
    exact.pressure = {*problem.flow.exact_pressure, problem.dim, equation().floating_parts};
  return exact;
}

const flow::KnownPressure& QuantityGoal::known_pressure() const {
  return setting_.flow->known_pressure;
}

void QuantityGoal::add_error_of_time_rule(const slab::Step& step,
                                          const std::function<double(const slab::Accuracy&)>& share,
                                          slab::Indicators& indicators) const {
  const auto varies = [](const Formula& f) { return f.depends_on(formula::Variable::t); };
  const bool has_own_pressure = reads_pressure() && varies(known_pressure().expression());
  if (is_final() || (!varies(rest_) && !has_own_pressure &&
                     std::none_of(factors_.begin(), factors_.end(), varies)))
    return;
  slab::Accuracy accuracy = equation().accuracy_fine_in_time();
  const double coarse = share(accuracy);
  accuracy.time_points += 3;
  accuracy.data.budget *= 4;
  indicators.time += share(accuracy) - coarse;
  // Bisection places the ends of pulses only to a hair.
  constexpr double precision_of_pulses = 1e-9;
  if (has_own_pressure && known_pressure().pulses_in(step.times(gauss(1))))
    indicators.doubts.time += precision_of_pulses * std::abs(coarse);
}

}  // namespace slabflow::goal
