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
    of_flow_ = Errors(setting_.flow_slabs);
    of_transport_ = Errors(setting_.transport_slabs);
  }

  std::vector<double> exact_values() override {
    const std::optional<double> exact = goal_->exact_value(setting_.slabs());
    return exact ? std::vector{*exact} : std::vector<double>();
  }

  void add_error(const ErrorStep& step) override {
    Errors& errors = step.of.equation.is_flow ? of_flow_ : of_transport_;
    const goal::Functional* part =
        &goal_->equation() == &step.of.equation ? goal_.get() : goal_->flow_part();
    if (part == nullptr || &part->equation() != &step.of.equation) return;
    const std::size_t n = step.of.step.number;
    errors.deviations[n] = linear_deviation(*part, step, errors.own[n]);
  }

  void sum_errors() override {
    deviations.assign(1, {});
    for (const Errors* errors : {&of_flow_, &of_transport_})
      for (const Deviation& part : errors->deviations) deviations.front().add(1, part);
  }

  void pass_on(Purpose /*purpose*/, goal::Target& target) override {
    if (setting_.problem.solves_for_error())
      target.add(factors.front(), *goal_, &of_flow_.own, &of_transport_.own);
    else
      target.add(factors.front(), *goal_);
  }

 private:
  /// By the number of the step.
  struct Errors {
    Errors() = default;
    explicit Errors(slab::Slabs& slabs)
        : deviations(steps_of(slabs).size()), own(deviations.size()) {}

    std::vector<Deviation> deviations;
    goal::Sum::OwnErrors own;
  };

  goal::Setting setting_;
  std::unique_ptr<goal::Goal> goal_;
  Errors of_flow_, of_transport_;
};

}  // namespace

std::unique_ptr<Gauge> make_plain_gauge(const goal::Setting& setting,
                                        const std::vector<CustomGoal>& custom_goals) {
  return std::make_unique<PlainGauge>(setting, custom_goals);
}

}  // namespace slabflow::gauge
