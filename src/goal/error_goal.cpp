#include <cmath>

#include "slabflow/goal/error_norm.h"
#include "slabflow/goal/goal.h"

namespace slabflow::goal {
namespace {

using slab::Step;

/// The L2 norm of the error e, through J(phi) = (phi, e) / |e|.
class ErrorGoal : public Goal {
 public:
  explicit ErrorGoal(const Setting& setting)
      : Goal(setting),
        exact_(setting.problem.transport ? setting.problem.transport->exact_solution.value()
                                         : setting.problem.flow.exact_velocity.value(),
               setting.problem.dim) {}

  double evaluate(slab::Slabs& slabs) override {
    const slab::Accuracy accuracy = equation().fine_accuracy(equation().order.space);
    norm_ = std::sqrt(sum_over_steps(slabs, [&](const Step& step) {
      const Reading read = reading(step, accuracy);
      return read.factor == 0
                 ? 0
                 : read.factor * squared_error(exact_, *fields(step), read.times, accuracy);
    }));
    return norm_;
  }

  std::optional<double> exact_value(slab::Slabs& /*slabs*/) const override { return {}; }

  void add_derivative(const Step& step, BlockField& covector) const override {
    const slab::Accuracy accuracy =
        equation().accuracy({covector.front().degree(), covector.front().n_time_nodes - 1});
    const Reading read = reading(step, accuracy);
    if (read.factor == 0 || norm_ == 0) return;
    const flow::SharedFields solution = fields(step);
    for_cells(*step.mesh(), gauss(accuracy.points), [&](const Region& region) {
      const Samples exact = exact_.sample(region, read.times, accuracy.data);
      for (int c = 0; c < exact_.components(); ++c) {
        Evaluator computed((*solution)[c], region);
        Integrator integrator(covector[c], region);
        for (int m = 0; m < read.times.size(); ++m)
          integrator.add_at(Operator::identity(), computed.value_at(read.time(m)) - exact(c, m),
                            read.time(m), -read.weight(m) / norm_);
        integrator.finish();
      }
    });
  }

 private:
  Datum exact_;
  double norm_ = 0;
};

}  // namespace

std::unique_ptr<Goal> make_error_goal(const Setting& setting) {
  return std::make_unique<ErrorGoal>(setting);
}

}  // namespace slabflow::goal
