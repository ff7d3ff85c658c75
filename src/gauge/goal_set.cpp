#include "slabflow/gauge/goal_set.h"

#include <algorithm>
#include <set>

#include "slabflow/formula/node.h"
#include "slabflow/gauge/pointwise_series.h"

namespace slabflow::gauge {
namespace {

using formula::Formula;
using Type = problem::Goal::Type;

Formula quantity_of(const goal::Setting& setting) {
  if (setting.goal.type != Type::flow_rate) return setting.goal.quantity.whole;
  const problem::Problem& problem = setting.problem;
  Formula outwards;
  for (int d = 0; d < problem.dim; ++d)
    outwards =
        outwards + formula::unknown(first_normal + d) *
                       (problem.solves_flow() ? formula::unknown(1 + d)
                                              : problem.flow.prescribed_velocity.components[d]);
  return outwards;
}

std::unique_ptr<PointwiseSeries> series_of(const goal::Setting& setting, const Formula& formula) {
  Density density(formula, setting.goal.quantity.terms);
  if (setting.goal.is_extreme()) return make_extreme_series(setting, std::move(density));
  if (setting.goal.type == Type::point) return make_point_series(setting, std::move(density));
  return make_integral_series(setting, std::move(density));
}

std::unique_ptr<Series> series_with_exact(const goal::Setting& setting, const Formula& quantity) {
  std::unique_ptr<PointwiseSeries> series = series_of(setting, Reader::computed(setting, quantity));
  if (const auto exact = Reader::exact(setting, quantity))
    series->set_exact(series_of(setting, *exact));
  return series;
}

std::unique_ptr<Series> make_series(const goal::Setting& setting,
                                    const std::vector<CustomGoal>& custom_goals) {
  if (setting.goal.is_flux()) return make_flux_series(setting);
  if (setting.goal.type == Type::custom)
    return make_integral_series(setting, Density(goal::find_custom(setting.goal, custom_goals)));
  return series_with_exact(setting, quantity_of(setting));
}

}  // namespace

GoalSet::GoalSet(const goal::Equations& equations, const std::vector<CustomGoal>& custom_goals) {
  if (!equations.problem.has_goal()) return;
  std::vector<Gauge*> readings;
  for (const problem::Goal& goal : equations.problem.goals) {
    readings.push_back(
        entries_.emplace_back(add_goal(setting_of(equations, goal), custom_goals)).readings);
    needs_kept_error_ = needs_kept_error_ || !goal.quantity.is_linear || goal.type == Type::field ||
                        (goal.type == Type::custom && goal.is_curve());
  }
  estimated_ = with_operands(readings);
}

Gauge* GoalSet::keep(std::unique_ptr<Gauge> gauge) {
  return gauges_.emplace_back(std::move(gauge)).get();
}

GoalSet::Entry GoalSet::add_goal(const goal::Setting& setting,
                                 const std::vector<CustomGoal>& custom_goals) {
  const problem::Goal& goal = setting.goal;
  if (goal.type == Type::field) return add_field(setting);
  Gauge* gauge = goal.type == Type::formula ? add_formula(goal)
                 : goal.is_plain()
                     ? keep(make_plain_gauge(setting, custom_goals))
                     : keep(make_series_gauge(setting, make_series(setting, custom_goals)));
  if (goal.is_curve()) return {keep(make_peak_gauge(*gauge, 0)), gauge};
  if (goal.is_extreme() && !goal.at_final_time)
    gauge = keep(make_peak_gauge(*gauge, goal.type == Type::maximum ? 1 : -1));
  return {gauge, gauge};
}

GoalSet::Entry GoalSet::add_field(const goal::Setting& setting) {
  const Formula& quantity = setting.goal.quantity.whole;
  const Formula computed = Reader::computed(setting, quantity);
  Gauge* square = keep(make_series_gauge(setting, series_with_exact(setting, quantity * quantity)));
  Gauge* norm = keep(make_formula_gauge(make(formula::Op::sqrt, formula::unknown(0)), {square}, {},
                                        "the norm of " + setting.goal.section()));

  Gauge* squared_error = keep(make_series_gauge(
      setting, make_integral_series(setting, {computed, setting.goal.quantity.terms},
                                    Integrand::squared_error)));
  std::unique_ptr<Gauge> true_square;
  if (const auto exact = Reader::exact(setting, quantity))
    true_square = make_series_gauge(
        setting, series_of(setting, make(formula::Op::square, computed - *exact)));
  return {norm, keep(make_norm_gauge(*squared_error, std::move(true_square)))};
}

Gauge* GoalSet::add_formula(const problem::Goal& goal) {
  std::vector<Gauge*> operands;
  for (const std::size_t operand : goal.operands) {
    const Entry& entry = entries_.at(operand);
    // Only a curve's number is made from its readings.
    const bool is_curve = entry.number->operands == std::vector{entry.readings};
    operands.push_back(goal.is_curve() && is_curve ? entry.readings : entry.number);
  }
  return keep(make_formula_gauge(goal.expression, std::move(operands), goal.curve_times,
                                 goal.section() + "/Formula"));
}

std::vector<Gauge*> GoalSet::with_operands(std::vector<Gauge*> gauges) const {
  std::set<Gauge*> needed(gauges.begin(), gauges.end());
  gauges.clear();
  for (auto gauge = gauges_.rbegin(); gauge != gauges_.rend(); ++gauge) {
    if (needed.count(gauge->get()) == 0) continue;
    needed.insert((*gauge)->operands.begin(), (*gauge)->operands.end());
    gauges.push_back(gauge->get());
  }
  std::reverse(gauges.begin(), gauges.end());
  return gauges;
}

void GoalSet::evaluate() {
  for (const auto& gauge : gauges_) gauge->evaluate();
}

double GoalSet::evaluate_number(std::size_t goal) {
  for (Gauge* gauge : with_operands({entries_[goal].number})) gauge->evaluate();
  return entries_[goal].number->values.front();
}

void GoalSet::add_error(const ErrorStep& step) {
  for (Gauge* gauge : estimated_) gauge->add_error(step);
}

void GoalSet::sum_errors() {
  for (Gauge* gauge : estimated_) gauge->sum_errors();
}

goal::Target GoalSet::target(const std::vector<Pull>& pulls, Purpose purpose) {
  for (const auto& gauge : gauges_) gauge->factors.assign(gauge->values.size(), 0);
  std::vector<Gauge*> pulled;
  for (const Pull& pull : pulls) {
    algebra::add_to(pull.gauge->factors, 1, pull.factors);
    pulled.push_back(pull.gauge);
  }
  pulled = with_operands(pulled);
  goal::Target target;
  for (auto gauge = pulled.rbegin(); gauge != pulled.rend(); ++gauge)
    (*gauge)->pass_on(purpose, target);
  return target;
}

}  // namespace slabflow::gauge
