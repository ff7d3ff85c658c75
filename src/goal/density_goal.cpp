#include <cmath>

#include "slabflow/goal/goal.h"
#include "slabflow/problem/data_checks.h"
#include "slabflow/support/assertion.h"

namespace slabflow::goal {
namespace {

using slab::Step;

/// The weighted integral of a function of u that a C++ program has registered.
class DensityGoal : public Goal {
 public:
  DensityGoal(const Setting& setting, CustomGoal custom)
      : Goal(setting),
        custom_(std::move(custom)),
        weight_(settings().weight, setting.problem.dim),
        accuracy_(equation().fine_accuracy(2 * equation().order.space)) {}

  double evaluate(slab::Slabs& slabs) override { return integral(slabs, nullptr); }

  std::optional<double> exact_value(slab::Slabs& slabs) const override {
    const auto exact = exact_concentration();
    if (!exact) return {};
    const Datum datum = datum_of({*exact}, "Transport/Exact solution");
    return integral(slabs, &datum);
  }

  void add_derivative(const Step& step, BlockField& covector) const override {
    const Reading read = reading(step, accuracy_);
    if (read.factor == 0) return;
    for_cells(*step.mesh(), gauss(accuracy_.points), [&](const Region& region) {
      Evaluator u(step.solution().front(), region);
      Integrator integrator(covector.front(), region);
      const Samples weight = weight_.sample(region, read.times, accuracy_.data);
      for (int m = 0; m < read.times.size(); ++m) {
        const Values slope = apply(custom_.derivative, u.value_at(read.time(m)), region, read, m);
        integrator.add_at(Operator::identity(weight(0, m)), slope, read.time(m), read.weight(m));
      }
      integrator.finish();
    });
  }

  Weighting weighting(const Step& step) const override {
    const auto density = [this, &step](const Region& region, double time) {
      const Rule1D instant{{time}, {1}};
      return apply(custom_.density, Evaluator(step.solution().front(), region).value_at(time),
                   region, {step.times(instant), 1}, 0);
    };
    return {&weight_, nullptr, density, 0, 0, false};
  }

 private:
  Values apply(const CustomGoal::Density& density, Values u, const Region& region,
               const Reading& read, int m) const {
    SLABFLOW_ASSERT(0 <= m && m < read.times.size());
    const VectorValues& x = region.geometry.position();
    const double time = read.times.at(read.time(m));
    u.expand(region.rule.size());
    for (std::size_t q = 0; q < u.size(); ++q)
      for (int lane = 0; lane < region.batch.used; ++lane) {
        const Point where{x[0][q][lane], x[1][q][lane], x[2][q][lane]};
        double& value = u.data()[q][lane];
        value = density(value, where, time);
        if (!std::isfinite(value))
          throw RunError("the goal '" + custom_.name + "' is not finite at " +
                         problem::place_and_time(region.rule.dim, where, time));
      }
    return u;
  }

  /// Of the computed solution, unless `exact` is given.
  double integral(slab::Slabs& slabs, const Datum* exact) const {
    const auto integrand = [&](const Step& step, const Region& region, const Reading& read) {
      Evaluator computed(step.solution().front(), region);
      const Samples weight = weight_.sample(region, read.times, accuracy_.data);
      const Samples given = exact != nullptr ? exact->sample(region, read.times) : Samples(0, 1);
      Values sum;
      for (int m = 0; m < read.times.size(); ++m) {
        const Values u = exact != nullptr ? given(0, m) : computed.value_at(read.time(m));
        sum.add_product(read.weight(m) * weight(0, m), apply(custom_.density, u, region, read, m));
      }
      return sum;
    };
    return integrate(slabs, accuracy_, integrand);
  }

  CustomGoal custom_;
  Datum weight_;
  slab::Accuracy accuracy_;
};

}  // namespace

std::unique_ptr<Goal> make_density_goal(const Setting& setting, const CustomGoal& custom) {
  return std::make_unique<DensityGoal>(setting, custom);
}

}  // namespace slabflow::goal
