#include "slabflow/gauge/gauge.h"

namespace slabflow::gauge {
namespace {

/// A goal that is one number, and whose derivative gives its error.
class PlainGauge : public Gauge {
 public:
  PlainGauge(const goal::Setting& setting, const std::vector<CustomGoal>& custom_goals)
      : setting_(setting), goal_(goal::make_goal(setting, custom_goals)) {}

  void evaluate() override {
    values = {goal_->evaluate(setting_.slabs())};
    of_flow_.assign(steps_of(setting_.flow_slabs).size(), {});
    of_transport_.assign(steps_of(setting_.transport_slabs).size(), {});
  }

  std::vector<double> exact_values() override {
    const std::optional<double> exact = goal_->exact_value(setting_.slabs());
    return exact ? std::vector{*exact} : std::vector<double>();
  }

  void add_error(const ErrorStep& step) override {
    auto& by_step = step.of.equation.has_multiplier() ? of_flow_ : of_transport_;
    for (const goal::Functional* part :
         {static_cast<const goal::Functional*>(goal_.get()), goal_->flow_part()})
      if (part != nullptr && &part->equation() == &step.of.equation)
        by_step[step.of.step.number] = linear_deviation(*part, step);
  }

  void sum_errors() override {
    deviations.assign(1, {});
    for (const auto* by_step : {&of_flow_, &of_transport_})
      for (const Deviation& part : *by_step) deviations.front().add(1, part);
  }

  void pass_on(Purpose /*purpose*/, goal::Target& target) override {
    target.add(factors.front(), *goal_);
  }

 private:
  goal::Setting setting_;
  std::unique_ptr<goal::Goal> goal_;
  /// By the number of the step.
  std::vector<Deviation> of_flow_, of_transport_;
};

}  // namespace

std::unique_ptr<Gauge> make_plain_gauge(const goal::Setting& setting,
                                        const std::vector<CustomGoal>& custom_goals) {
  return std::make_unique<PlainGauge>(setting, custom_goals);
}

}  // namespace slabflow::gauge
