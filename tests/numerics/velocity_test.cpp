// The velocity that the transport sees.

#include "experiment.h"
#include "slabflow/field/interpolation.h"

namespace slabflow::numerics {
namespace {

std::string stirred_box(int dim, int degree) {
  return box(dim) + elements("Flow", degree, 1, 1, 1) + elements("Transport", 1, 0, 1, 2) +
         key("Flow/Force", vector_in(dim, "100 * sin(4*y + w + t); 100 * x*y; 50 * x"));
}

double distance(const BlockField& a, const BlockField& b) {
  const BlockField gap = difference(a, b);
  return std::sqrt(product(gap, gap));
}

/// Checks the velocity on scrambled meshes, and returns how many steps each way has served.
std::pair<int, int> steps_by_deal_ii_and_by_keys(const std::string& keys, int rounds) {
  Experiment experiment(keys);
  experiment.scramble(2, rounds).coupled.solve_flow();
  std::pair<int, int> counts;
  for (const slab::Step& step : steps_of(experiment.coupled.transport.slabs)) {
    const slab::Slab& flow = slab_at(experiment.coupled.flow.slabs, step.end);
    if (flow.mesh == step.mesh()) continue;
    BlockField given = flow.solution.front();
    given.pop_back();
    const BlockField by_keys = interpolate_by_keys(given, step.mesh());
    const double size = std::sqrt(product(by_keys, by_keys));
    EXPECT_GT(size, 1e-3);
    EXPECT_LT(distance(experiment.coupled.velocity().on(step).computed(),
                       map_time(by_keys, flow::step_in_slab(step, flow, 1))),
              1e-13 * size);
    const bool is_by_deal_ii = deal_ii_can_interpolate(given, *step.mesh());
    ++(is_by_deal_ii ? counts.first : counts.second);
    if (is_by_deal_ii) {
      EXPECT_LT(distance(interpolate_by_deal_ii(given, step.mesh()), by_keys), 1e-13 * size);
    }
  }
  return counts;
}

TEST(Velocity, OfDegreeTwoComesFromDealIIAndEqualsTheTransferByKeys) {
  for (const int dim : {2, 3})
    for (const std::string& mesh : {box(dim), shell(dim)}) {
      const auto [by_deal_ii, by_keys] =
          steps_by_deal_ii_and_by_keys(stirred_box(dim, 2) + mesh, 5 - dim);
      EXPECT_GT(by_deal_ii, 0);
      EXPECT_EQ(by_keys, 0);
    }
}

TEST(Velocity, OfHigherDegreeComesFromDealIIUnlessItIsCoarsenedByTwoLevels) {
  for (const int dim : {2, 3}) {
    const auto [by_deal_ii, by_keys] = steps_by_deal_ii_and_by_keys(stirred_box(dim, 3), 1);
    EXPECT_GT(by_deal_ii, 0);
    EXPECT_EQ(by_keys, 0);
  }
  const std::string coarse = elements("Flow", 3, 1, 2, 1) + elements("Transport", 1, 0, 0, 2);
  EXPECT_EQ(steps_by_deal_ii_and_by_keys(stirred_box(2, 3) + coarse, 0), std::pair(0, 2));
}

/// The largest integral of div v against a pressure basis function of a transport mesh.
double discrete_divergence(const std::string& keys) {
  Experiment experiment(keys);
  experiment.scramble(2).coupled.solve_flow();
  double largest = 0;
  for (const slab::Step& step : steps_of(experiment.coupled.transport.slabs)) {
    const BlockField velocity = at_time(experiment.coupled.velocity().on(step).computed(), 0.3);
    Field tested(step.mesh(), element_nodes(1), 1);
    for_cells(*step.mesh(), gauss(4), [&](const Region& region) {
      Integrator integrator(tested, region);
      for (int d = 0; d < region.rule.dim; ++d)
        integrator.add(Operator::identity(),
                       Evaluator(velocity[d], region).apply(region.geometry.partial(d), 0), 0);
      integrator.finish();
    });
    for (const double entry : SystemDoFs(step.mesh(), {1}).sum({tested}))
      largest = std::max(largest, std::abs(entry));
  }
  return largest;
}

TEST(Velocity, ProjectionMakesItDiscretelyDivergenceFree) {
  for (const int dim : {2, 3})
    for (const std::string& side : {std::string(), boundary("Flow", "1", "outflow")}) {
      const std::string keys = stirred_box(dim, 2) + side;
      EXPECT_GT(discrete_divergence(keys), 1e-4);
      EXPECT_LT(discrete_divergence(keys + key("Flow/Projection", "divergence-free")), 1e-11);
    }
}

}  // namespace
}  // namespace slabflow::numerics
