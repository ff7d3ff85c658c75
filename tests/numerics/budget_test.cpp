// Mass is kept, and data are integrated right however little of a cell they fill.

#include "experiment.h"

namespace slabflow::numerics {
namespace {

class Budget : public testing::TestWithParam<int> {
 protected:
  /// A closed box of still fluid on the coarsest of meshes.
  std::string still_box() const {
    return box(dim) + prescribed_flow(dim, "0; 0; 0") + elements("Transport", 1, 0, 1, 2) +
           key("Goal/Type", "integral");
  }
  double final_mass(const std::string& keys) const {
    return *Experiment(still_box() + key("Goal/When", "final") + keys).solve().goal;
  }

  /// The solve finds nearly all of a unit release, and the estimate most of the rest.
  void expect_unit_release(const std::string& keys, double margin = 1e-3) const {
    const adapt::LoopRow row =
        Experiment(still_box() + key("Goal/When", "final") + keys).estimate();
    EXPECT_NEAR(*row.goal, 1, 2e-2) << keys;
    EXPECT_NEAR(*row.goal + *row.estimate, 1, margin) << keys;
  }

  const int dim = GetParam();
};
INSTANTIATE_TEST_SUITE_P(Dimension, Budget, testing::Values(2, 3));

TEST_P(Budget, MassIsKeptAcrossCoarsening) {
  Experiment experiment(
      box(dim) +
      prescribed_flow(dim, "(1 + t) * x*(1 - x)*(1 - 2*y); -(1 + t) * y*(1 - y)*(1 - 2*x); 0") +
      elements("Transport", 2, 1, 2, 4) + key("Transport/Diffusion", 1e-4) +
      key("Transport/Initial value", "(x < 0.25) * (1 + y + w)"));
  const adapt::LoopResult result = loop_result(experiment.coupled, experiment.scramble(3).solve());
  for (const adapt::HistoryRow& row : result.history)
    EXPECT_NEAR(row.mass, (1 + (dim - 1) / 2.) / 4, 1e-12);
  EXPECT_LT(*result.mass_defect, 1e-12);
}

TEST_P(Budget, MassIsKeptAcrossCoarseningOnCurvedCells) {
  Experiment experiment(shell(dim) + prescribed_flow(dim, "0; 0; 0") +
                        elements("Transport", 2, 0, 1, 3) + key("Transport/Diffusion", 1e-2) +
                        key("Transport/Initial value", "exp(x - y)"));
  // No rule integrates the volume of a sixth of a spherical shell exactly.
  EXPECT_LT(*loop_result(experiment.coupled, experiment.scramble(4, 1).solve()).mass_defect,
            dim == 2 ? 1e-11 : 1e-6);
}

TEST_P(Budget, BalancesWithSourcesReactionAndEveryBoundary) {
  Experiment experiment(
      skewed_box(dim) + prescribed_flow(dim, "1 + x*t; 0.5 - y*t; x") +
      elements("Transport", 2, 1, 1, 3) + key("Transport/Time cells per slab", 2) +
      key("Transport/Diffusion", 0.01) + key("Transport/Reaction", "1 + x*t") +
      key("Transport/Source", "exp(y - t)") + key("Transport/Initial value", "x") +
      boundary("Transport", "0", "value", "1 + y*t") + boundary("Transport", "2", "flux", "0.1*t") +
      boundary("Transport", "3", "robin", "2") + key("Transport/Boundary 3/Coefficient", "1 + t"));
  EXPECT_LT(*loop_result(experiment.coupled, experiment.scramble(5).solve()).mass_defect, 1e-11);
}

TEST_P(Budget, ASourceOrInitialValueFarSmallerThanACell) {
  const std::string spot =
      key("Definitions/spot",
          dim == 2 ? "(x - 0.31)^2 + (y - 0.57)^2" : "(x - 0.31)^2 + (y - 0.57)^2 + (z - 0.13)^2");
  const std::string bell = fmt::format("exp(-spot / 1e-6) / (pi * 1e-6)^({} / 2)", dim);
  expect_unit_release(spot + key("Transport/Source", bell));
  expect_unit_release(spot + key("Transport/Initial value", bell));

  // No bisection resolves the edge of a ball.
  const std::string ball =
      dim == 2 ? "(spot < 1e-6) / (pi * 1e-6)" : "(spot < 1e-6) / (4/3 * pi * 1e-9)";
  expect_unit_release(spot + key("Transport/Source", ball), 5e-3);
}

TEST_P(Budget, APulseFarShorterThanASlab) {
  for (const std::string pulse :
       {"exp(-((t - 0.337) / 1e-4)^2) / (sqrt(pi) * 1e-4)", "(abs(t - 0.337) < 1e-4) / 2e-4"}) {
    expect_unit_release(key("Transport/Source", pulse + " * 2*x"));
    expect_unit_release(boundary("Transport", "0", "flux", pulse + " * 2*y"));
    // So strong a diffusion makes u follow its boundary value.
    expect_unit_release(key("Goal/When", "all") + key("Transport/Diffusion", 1e6) +
                        boundary("Transport", "0", "value", pulse));
  }
}

TEST_P(Budget, AWeightThatJumpsNearACellBorder) {
  const std::string linear = manufactured_transport("x");
  for (const double jump : {0.4999, 0.5001, 0.9995}) {
    const std::string weight = key("Goal/Weight", fmt::format("x > {}", jump));
    EXPECT_NEAR(final_mass(linear + weight), (1 - jump * jump) / 2, 1e-8);
    EXPECT_NEAR(final_mass(linear + weight + key("Goal/Type", "mean")), (1 + jump) / 2, 1e-8);
  }
}

}  // namespace
}  // namespace slabflow::numerics
