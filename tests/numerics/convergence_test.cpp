// Errors fall at the rates of the theory, and towards closed forms.

#include <functional>

#include "experiment.h"

namespace slabflow::numerics {
namespace {

/// The order of the L2(L2) error from a level to the next.
double order_from(int level, const std::function<std::string(int)>& keys_at) {
  const auto error = [&](int at) {
    return Experiment(keys_at(at) + key("Goal/Type", "space-time error")).solve().error.value();
  };
  return std::log2(error(level) / error(level + 1));
}

/// Linear in time, so that dG(1) makes no error of its own.
std::string transport_in_space(int dim, int p, int level) {
  return prescribed_flow(dim, "1; -0.5; 0.3") + key("Transport/Reaction", 1) +
         manufactured_transport("(1 + t) * sin(x + 0.3) * exp(y/2 - w/3)") +
         elements("Transport", p, 1, level, 1);
}

std::string flow_in_space(int dim, int k, int level) {
  return manufactured_flow(dim, "(1 + t) * sin(y + w + 1); (1 + t) * exp(x - w); cos(x + y)",
                           "t * sin(x + y)") +
         elements("Flow", k, 1, level, 1);
}

class Convergence : public testing::TestWithParam<int> {
 protected:
  const int dim = GetParam();
};
INSTANTIATE_TEST_SUITE_P(Dimension, Convergence, testing::Values(2, 3));

TEST_P(Convergence, TransportInSpace) {
  for (int p = 1; p <= 4; ++p)
    EXPECT_NEAR(order_from(4 - dim,
                           [&](int level) { return box(dim) + transport_in_space(dim, p, level); }),
                p + 1, 0.2);
}

TEST_P(Convergence, FlowInSpace) {
  for (int k = 2; k <= 4; ++k)
    EXPECT_NEAR(order_from(dim == 2 ? 2 : k < 4,
                           [&](int level) { return box(dim) + flow_in_space(dim, k, level); }),
                k + 1, 0.25);
}

TEST_P(Convergence, TransportInTime) {
  for (int r = 0; r <= 3; ++r) {
    const auto keys_at = [&](int level) {
      return box(dim) + prescribed_flow(dim, "cos(t); 1; t") + key("Transport/Diffusion", 0.1) +
             manufactured_transport("sin(3*t) * (1 + x*y - w)") +
             elements("Transport", 1, r, 1, 1 << level);
    };
    EXPECT_NEAR(order_from(4, keys_at), r + 1, 0.1);
  }
}

TEST_P(Convergence, FlowInTime) {
  for (int r = 0; r <= 3; ++r) {
    const auto keys_at = [&](int level) {
      return box(dim) +
             manufactured_flow(dim, "sin(3*t) * y^2; exp(t) * (x + w); t^5", "cos(t) * x") +
             elements("Flow", 2, r, 1, 1 << level);
    };
    EXPECT_NEAR(order_from(3, keys_at), r + 1, 0.1);
  }
}

TEST_P(Convergence, TransportOnACurvedMesh) {
  const std::string mesh =
      dim == 2 ? shell(2) : generated(3, "cylinder_shell", "1 : 1 : 2 : 6 : 1");
  for (int p = 1; p <= 6 - dim; ++p)
    EXPECT_NEAR(
        order_from(4 - dim, [&](int level) { return mesh + transport_in_space(dim, p, level); }),
        p + 1, 0.3);
}

TEST(Convergence2D, FlowOnACurvedMesh) {
  for (int k = 2; k <= 4; ++k)
    EXPECT_NEAR(order_from(2, [&](int level) { return shell(2) + flow_in_space(2, k, level); }),
                k + 1, 0.3);
}

/// A wall without shear stress lets the fluid turn as a rigid body, which dv/dn = 0 would not.
TEST_P(Convergence, CouetteFlowWithinASlipWallIsARigidRotation) {
  const auto keys_at = [&](int level) {
    return shell(dim) + manufactured_flow(dim, "-y; x; 0", "0") + boundary("Flow", "1", "slip") +
           elements("Flow", 2, 0, level, 1);
  };
  EXPECT_GT(order_from(1, keys_at), dim == 2 ? 2.7 : 2.3);
}

/// A cylinder or sphere of radius 1 moves at unit speed in the middle of one of radius 2; see
/// Happel and Brenner, Low Reynolds Number Hydrodynamics. The start does not count in so long a
/// run.
TEST_P(Convergence, DragOnACylinderOrSphere) {
  const double ratio = 0.5;
  const double drag = dim == 2 ? 4 * M_PI / (std::log(2) - 0.6)
                               : 6 * M_PI * (1 - std::pow(ratio, 5)) /
                                     (1 - 2.25 * ratio + 2.5 * std::pow(ratio, 3) -
                                      2.25 * std::pow(ratio, 5) + std::pow(ratio, 6));
  const auto row_at = [&](int level) {
    return Experiment(shell(dim) + key("End time", 1e9) + elements("Flow", 2, 0, level, 1) +
                      key("Flow/Viscosity", 3) +
                      boundary("Flow", "0", "velocity", vector_in(dim, "1; 0; 0")) +
                      key("Goal/Type", "force") + key("Goal/Boundary", 0) +
                      key("Goal/Direction", vector_in(dim, "1; 0; 0")) +
                      key("Goal/Reference value", -3 * drag))
        .estimate();
  };
  const int level = dim == 2 ? 2 : 0;
  const adapt::LoopRow coarse = row_at(level);
  const adapt::LoopRow fine = row_at(level + 1);
  EXPECT_LT(std::abs(*fine.error), std::abs(*coarse.error) / (dim == 2 ? 10 : 5));
  EXPECT_LT(std::abs(*fine.error), (dim == 2 ? 1e-4 : 2e-2) * 3 * drag);
  EXPECT_NEAR(*fine.effectivity, 1, 0.1);
}

/// Each side has Dirichlet neighbours, whose flux the goal must leave out.
TEST_P(Convergence, OutflowThroughEachTypeOfBoundary) {
  const std::string flux = "0.2 * (1 + t^2) * 0.7 * cos(0.7*x + y + w/2)";
  const std::vector<std::string> sides{boundary("Transport", "1", "value", "exact"),
                                       boundary("Transport", "1", "flux", flux),
                                       boundary("Transport", "1", "robin", "u + " + flux + " / 3") +
                                           key("Transport/Boundary 1/Coefficient", 3),
                                       boundary("Transport", "1", "no-flux") +
                                           key("Definitions/u", "(1 + t^2) * cos(x - 1) * exp(y)")};
  for (const std::string& side : sides) {
    SCOPED_TRACE(side);
    const auto row_at = [&](int level) {
      return Experiment(box(dim) + prescribed_flow(dim, "1 + y; x; 0") +
                        manufactured_transport("(1 + t^2) * sin(0.7*x + y + w/2)") + side +
                        key("Transport/Diffusion", 0.2) + elements("Transport", 1, 2, level, 1) +
                        key("Goal/Type", "outflow") + key("Goal/Boundary", 1) +
                        key("Goal/Weight", "exp(y) + t*w"))
          .estimate();
    };
    const adapt::LoopRow coarse = row_at(7 - 2 * dim);
    const adapt::LoopRow fine = row_at(6 - dim);
    EXPECT_LT(std::abs(*fine.error), std::abs(*coarse.error) / 3);
    EXPECT_NEAR(*fine.effectivity, 1, 0.05);
  }
}

TEST_P(Convergence, MassDefectInAComputedFlow) {
  const auto defect_at = [&](int level) {
    Experiment experiment(
        box(dim) + elements("Flow", 2, 0, level, 1) + elements("Transport", 2, 1, level, 2) +
        key("Flow/Force", vector_in(dim, "100 * y^2 * (1 + w); 30 * x*y; 0")) +
        key("Transport/Diffusion", 0.1) + key("Transport/Initial value", "exp(2*x - y + w)"));
    return loop_result(experiment.coupled, experiment.solve()).mass_defect.value();
  };
  const double coarse = defect_at(4 - dim);
  EXPECT_GT(coarse, 1e-10);
  EXPECT_LT(defect_at(5 - dim), coarse / 4);
}

}  // namespace
}  // namespace slabflow::numerics
