#include "slabflow/goal/goal.h"

namespace slabflow::goal {
namespace {

using slab::Accuracy;
using slab::Step;

/// The integral of Weight * u, or the weighted mean.
class IntegralGoal : public Goal {
 public:
  explicit IntegralGoal(const Setting& setting)
      : Goal(setting), weight_(settings().weight, setting.problem.dim) {}

  double evaluate(slab::Slabs& slabs) override {
    const Accuracy accuracy = equation().accuracy_fine_in_time();
    if (is_mean()) {
      const double weight = integral_of(weight_, slabs, accuracy);
      if (weight == 0) throw RunError("the integral of Goal/Weight is zero, so it has no mean");
      scale_ = 1 / weight;
    }
    value_ = sum_over_steps(slabs, [&](const Step& step) {
      return product(primal_functional(step, accuracy), step.solution());
    });
    return value_;
  }

  std::optional<double> exact_value(slab::Slabs& slabs) const override {
    const auto exact = exact_concentration();
    if (!exact) return {};
    const Accuracy accuracy = equation().fine_accuracy(equation().order.space + 4);
    const Datum weighted =
        datum_of({settings().weight.components.front() * *exact}, "Transport/Exact solution");
    return integral_of(weighted, slabs, accuracy) /
           (is_mean() ? integral_of(weight_, slabs, accuracy) : 1);
  }

  void add_derivative(const Step& step, BlockField& covector) const override {
    add_functional(step, equation().fine_accuracy(covector.front().degree()), covector);
  }

  /// What a finer quadrature of the weight would change.
  void add_own_error(const Step& step, slab::Indicators& indicators) const override {
    if (!settings().weight.components.front().depends_on_space()) return;
    BlockField solution = step.solution();
    if (is_mean())
      for (VectorizedDouble& entry : solution.front().data) entry -= value_;
    const BlockField change =
        difference(primal_functional(step, equation().fine_accuracy(equation().order.space)),
                   primal_functional(step, equation().accuracy_fine_in_time()));
    algebra::add_to(indicators.cells, 1, cell_products(change, solution));
  }

  Weighting weighting(const Step& step) const override {
    const auto density = [this, &step](const Region& region, double time) {
      return scale_ * Evaluator(step.solution().front(), region).value_at(time);
    };
    return {&weight_, nullptr, density, is_mean() ? scale_ * value_ : 0, scale_};
  }

 private:
  bool is_mean() const { return settings().type == problem::Goal::Type::mean; }

  void add_functional(const Step& step, const Accuracy& accuracy, BlockField& covector) const {
    const Reading read = reading(step, accuracy);
    if (read.factor == 0) return;
    for_cells(*step.mesh(), gauss(accuracy.points), [&](const Region& region) {
      const Samples weight = weight_.sample(region, read.times, accuracy.data);
      Integrator integrator(covector.front(), region);
      for (int m = 0; m < read.times.size(); ++m)
        integrator.add_at(Operator::identity(), weight(0, m), read.time(m),
                          scale_ * read.weight(m));
      integrator.finish();
    });
  }

  BlockField primal_functional(const Step& step, const Accuracy& accuracy) const {
    BlockField covector = equation().zero_function(step.mesh(), equation().order);
    add_functional(step, accuracy, covector);
    return covector;
  }

  double integral_of(const Datum& datum, slab::Slabs& slabs, const Accuracy& accuracy) const {
    return integrate(slabs, accuracy, [&](const Step&, const Region& region, const Reading& read) {
      const Samples samples = datum.sample(region, read.times, accuracy.data);
      Values sum;
      for (int m = 0; m < read.times.size(); ++m) sum.add_product(read.weight(m), samples(0, m));
      return sum;
    });
  }

  Datum weight_;
  double scale_ = 1;
  double value_ = 0;
};

}  // namespace

std::unique_ptr<Goal> make_integral_goal(const Setting& setting) {
  return std::make_unique<IntegralGoal>(setting);
}

}  // namespace slabflow::goal
