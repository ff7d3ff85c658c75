// The estimate where the diffusion jumps inside cells.

#include "experiment.h"

namespace slabflow::numerics {
namespace {

class CutCells : public testing::TestWithParam<int> {
 protected:
  /// The steady flux through a wall with a layer in it, which is one over the wall's resistance.
  adapt::LoopRow through_time_node(double from, double width, double diffusion, int degree) const {
    const int dim = GetParam();
    const double excess = 1 / diffusion - 1;
    return Experiment(box(dim) + key("End time", 1e9) + prescribed_flow(dim, "0; 0; 0") +
                      elements("Transport", degree, 0, 2, 2) +
                      key("Transport/Diffusion", fmt::format("if(x > {0} && x < {0} + {1}, {2}, 1)",
                                                             from, width, diffusion)) +
                      key("Transport/Initial value", "x") +
                      boundary("Transport", "0", "value", "0") +
                      boundary("Transport", "1", "value", "1") + key("Goal/Type", "outflow") +
                      key("Goal/Boundary", 0) + key("Goal/Weight", 1e-9) +
                      key("Goal/Reference value", 1 / (1 + excess * width)))
        .estimate();
  }
};
INSTANTIATE_TEST_SUITE_P(Dimension, CutCells, testing::Values(2, 3));

TEST_P(CutCells, AMembraneBetweenAllQuadraturePointsIsSeen) {
  const adapt::LoopRow row = through_time_node(0.279, 0.001, 0.01, 2);
  EXPECT_NEAR(*row.goal, 1, 1e-8);
  // The estimate is linear in the resistance 0.099 that the solve has missed.
  EXPECT_NEAR(*row.estimate, -0.099, 1e-4);
}

TEST_P(CutCells, AThickLayersErrorIsSeenAtEachDegree) {
  for (const int degree : {1, 2, 3}) {
    EXPECT_NEAR(*through_time_node(0.37, 0.63, 0.01, degree).effectivity, 1, 0.25) << degree;
  }
}

TEST_P(CutCells, AFluxAlongTheJumpHasNoError) {
  const int dim = GetParam();
  const adapt::LoopRow row =
      Experiment(box(dim) + prescribed_flow(dim, "0; 0; 0") + elements("Transport", 2, 0, 2, 1) +
                 key("Transport/Diffusion", "if(y < 0.37, 0.01, 1)") +
                 key("Transport/Initial value", "x") + boundary("Transport", "0", "value", "0") +
                 boundary("Transport", "1", "value", "1") + key("Goal/Type", "mean"))
          .estimate();
  EXPECT_NEAR(*row.goal, 0.5, 1e-10);
  EXPECT_NEAR(*row.estimate, 0, 1e-10);
}

}  // namespace
}  // namespace slabflow::numerics
