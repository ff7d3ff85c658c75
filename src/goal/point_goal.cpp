#include "slabflow/goal/goal.h"

#include "slabflow/support/assertion.h"

namespace slabflow::goal {
namespace {

using slab::Step;

/// u at a point, at T or averaged over time.
class PointGoal : public Goal {
 public:
  using Goal::Goal;

  double evaluate(slab::Slabs& slabs) override {
    return sum_over_steps(slabs, [&](const Step& step) {
      BlockField covector = equation().zero_function(step.mesh(), equation().order);
      add_derivative(step, covector);
      return product(covector, step.solution());
    });
  }

  std::optional<double> exact_value(slab::Slabs& slabs) const override {
    const auto exact = exact_concentration();
    if (!exact) return {};
    const Datum datum = datum_of({*exact}, "Transport/Exact solution");
    const Point x = position(setting_.problem.mesh, settings().point);
    constexpr int time_points = 40;
    return sum_over_steps(slabs, [&](const Step& step) {
      const Reading read = reading(step, {0, time_points, {}, {}});
      std::vector<double> values(read.times.size());
      datum.evaluate({&x[0], &x[1], &x[2]}, 1, read.times.instants(), values.data());
      double sum = 0;
      for (int m = 0; m < read.times.size(); ++m) sum += read.weight(m) * values[m];
      return scale() * sum;
    });
  }

  void add_derivative(const Step& step, BlockField& covector) const override {
    SLABFLOW_ASSERT(!covector.empty() && covector.front().mesh->id == step.mesh()->id);
    const auto place = step.mesh()->locate(settings().point);
    if (!place) return;
    Field& field = covector.front();
    const std::vector<double> basis = basis_at(field, place->second);
    const Reading read = reading(step, {0, field.n_time_nodes, {}, {}});
    for (int m = 0; m < read.times.size(); ++m) {
      const auto in_time = time_basis(field.n_time_nodes, read.time(m));
      for (int time_node = 0; time_node < field.n_time_nodes; ++time_node)
        for (int node = 0; node < field.nodes_per_cell(); ++node)
          field.at(place->first, time_node * field.nodes_per_cell() + node) +=
              scale() * read.weight(m) * in_time[time_node] * basis[node];
    }
  }

 private:
  double scale() const { return is_final() ? 1 : 1 / setting_.problem.end_time; }
};

}  // namespace

std::unique_ptr<Goal> make_point_goal(const Setting& setting) {
  return std::make_unique<PointGoal>(setting);
}

}  // namespace slabflow::goal
