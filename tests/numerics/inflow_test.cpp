// Weak inlets and the term against backflow are consistent, keep mass, and suit the estimate.

#include "experiment.h"

namespace slabflow::numerics {
namespace {

std::string weak_inlets() { return key("Adaptivity/Strategy", "fixed fractions"); }

class Inflow : public testing::TestWithParam<int> {
 protected:
  /// A solution in the discrete space, in a computed flow that turns at t = 0.4.
  std::string tide() const {
    return skewed_box(dim) + elements("Flow", 2, 1, 1, 2) + elements("Transport", 2, 1, 1, 3) +
           manufactured_flow(dim, "(t - 0.4) * (2 + y); 0.3; 0", "0") +
           key("Definitions/ux", "(1 + t) * (2*x - y)") + key("Transport/Diffusion", 1e-3) +
           manufactured_transport("(1 + t) * (x^2 - x*y) + y - w") +
           key("Goal/Type", "space-time error");
  }

  void expect_exact(const std::string& keys) const {
    Experiment experiment(keys);
    const adapt::LoopRow row = experiment.scramble(2, 1).solve();
    EXPECT_LT(*row.error, 1e-9);
    EXPECT_LT(*loop_result(experiment.coupled, row).mass_defect, 1e-9);
  }

  const int dim = GetParam();
};
INSTANTIATE_TEST_SUITE_P(Dimension, Inflow, testing::Values(2, 3));

TEST_P(Inflow, WeakInletsReproduceAPolynomial) { expect_exact(tide() + weak_inlets()); }

TEST_P(Inflow, LumpedInletsReproduceALinearFunction) {
  expect_exact(skewed_box(dim) + prescribed_flow(dim, "1; 0.3; 0") + weak_inlets() +
               elements("Transport", 1, 1, 1, 3) + key("Transport/Diffusion", 1e-3) +
               key("Transport/SUPG factor", 0.1) +
               manufactured_transport("(1 + t) * (x - 2*y) + w") +
               key("Goal/Type", "space-time error"));
}

TEST_P(Inflow, BackflowThroughFluxAndRobinBoundariesReproducesAPolynomial) {
  expect_exact(tide() + boundary("Transport", "0", "flux", "-1e-3 * ux") +
               boundary("Transport", "1", "robin", "u + 1e-3 * ux / 0.01") +
               key("Transport/Boundary 1/Coefficient", 0.01));
}

TEST_P(Inflow, AWeakInletTakesInWhatTheFlowBringsOnChangingMeshes) {
  Experiment experiment(box(dim) + prescribed_flow(dim, "1e-4 * t; 0; 0") + weak_inlets() +
                        elements("Transport", 1, 0, 1, 6) + key("Transport/Diffusion", 1e-14) +
                        boundary("Transport", "0", "value", "2") + key("Goal/Type", "integral") +
                        key("Goal/When", "final"));
  EXPECT_NEAR(*experiment.scramble(3).solve().goal, 1e-4, 1e-8);
}

TEST(Backflow, NothingGrowsWhereFineCellsLieAtTheBoundary) {
  for (const char* supg : {"0", "automatic"})
    for (const int degree : {1, 2, 3}) {
      Experiment experiment(
          box(2) + prescribed_flow(2, "50; 0; 0") + elements("Transport", degree, 1, 2, 1) +
          key("Transport/Time cells per slab", 100) + key("Transport/Diffusion", 1e-8) +
          key("Transport/SUPG factor", supg) + key("Transport/Initial value", "cos(25*y + 3*x)"));
      adapt::Plan plan;
      auto& requested_cells = plan.transport.emplace_back().requested_cells.emplace();
      const Mesh& mesh = *experiment.coupled.transport.slabs.front().mesh;
      for (const CellKey& cell : mesh.cells)
        adapt::request_refined(cell, cell.place()[0].offset == 0 ? 1 : 0, requested_cells);
      refine(experiment.coupled, std::move(plan));
      const adapt::LoopResult result = loop_result(experiment.coupled, experiment.solve());
      EXPECT_LT(std::max(*result.maximum, -*result.minimum), 10) << supg << ", Q" << degree;
    }
}

TEST(WeakInlets, TheFlowsShareCountsTheVelocityAtTheInlet) {
  // The flow's step of degree 0 misses the mean of t^2, and so the amount that enters.
  const adapt::LoopRow row =
      Experiment(box(2) + weak_inlets() + elements("Flow", 2, 0, 1, 2) +
                 manufactured_flow(2, "1e-3 * t^2; 0; 0", "0") + elements("Transport", 1, 0, 2, 2) +
                 key("Transport/Diffusion", 1e-14) + boundary("Transport", "0", "value", "1") +
                 key("Goal/Type", "integral") + key("Goal/When", "final") +
                 key("Goal/Reference value", 1e-3 / 3))
          .estimate();
  EXPECT_NEAR(*row.eta_flow / *row.error, 1, 0.05);
}

}  // namespace
}  // namespace slabflow::numerics
