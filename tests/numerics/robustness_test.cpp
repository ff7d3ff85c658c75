#include <set>

#include "experiment.h"
#include "slabflow/adapt/strategy.h"

namespace slabflow::numerics {
namespace {

std::string duct(int length, int refinements) {
  return generated(2, "subdivided_hyper_rectangle",
                   fmt::format("{0}, 1 : 0, 0 : {0}, 1 : true", length)) +
         elements("Flow", 2, 1, refinements, 1) +
         boundary("Flow", "0", "velocity", "y * (1 - y); 0") + boundary("Flow", "1", "outflow");
}

int stokes_iterations(int length, int refinements) {
  Experiment run(duct(length, refinements) + key("Solver/Type", "iterative") +
                 key("Solver/Tolerance", 1e-8));
  run.solve();
  return run.coupled.flow.slabs.front().iterations;
}

TEST(StokesIteration, DoesNotGrowWithTheMeshOrTheChannel) {
  const int coarse = stokes_iterations(1, 3);
  // A fallback to a factorisation would take one or two steps on every mesh.
  EXPECT_NEAR(coarse, 35, 15);
  EXPECT_NEAR(stokes_iterations(1, 6), coarse, 0.25 * coarse);
  EXPECT_NEAR(stokes_iterations(64, 3), coarse, 0.5 * coarse);
}

TEST(Estimate2D, SeesAnOutflowLayerThatTheMeshDoesNotResolve) {
  for (const char* diffusion : {"1e-3", "1e-6"}) {
    const adapt::LoopRow row =
        Experiment(box(2) + key("Definitions/eps", diffusion) + prescribed_flow(2, "1; 0; 0") +
                   key("Transport/Diffusion", "eps") + elements("Transport", 2, 1, 3, 2) +
                   manufactured_transport("t * (x - exp((x - 1) / eps)) * sin(pi*y)") +
                   key("Goal/Reference value", "(1/2 - eps) / pi"))
            .estimate();
    EXPECT_NEAR(row.effectivity.value(), 1, 0.4) << diffusion;
  }
}

std::set<double> ends_of(const slab::Slabs& slabs) {
  std::set<double> ends;
  for (const slab::Slab& slab : slabs) ends.insert(slab.end);
  return ends;
}

TEST(AutomaticMarking, LeavesATransportAloneThatTheGoalDoesNotRead) {
  Experiment run(duct(2, 1) + key("Transport/Source", 1) + key("Goal/Type", "force") +
                 key("Goal/Boundary", 2) + key("Goal/Direction", "1; 0"));
  const adapt::LoopRow row = run.estimate();
  const MeshPtr mesh = run.coupled.transport.slabs.front().mesh;
  std::set<double> needed_ends = ends_of(run.coupled.transport.slabs);
  adapt::Plan plan = adapt::mark_automatically(run.coupled, {row});
  EXPECT_TRUE(plan.transport.empty());
  refine(run.coupled, std::move(plan));

  // The flow alone takes a loop's growth, and the transport only follows its slab ends.
  // That is 2.2, to within the 0.4 that splitting one of the eight cells adds.
  EXPECT_NEAR(run.coupled.flow.unknowns() / row.flow_unknowns.value(), 2.2, 0.4);
  needed_ends.merge(ends_of(run.coupled.flow.slabs));
  EXPECT_EQ(ends_of(run.coupled.transport.slabs), needed_ends);
  for (const slab::Slab& slab : run.coupled.transport.slabs) EXPECT_EQ(slab.mesh, mesh);
}

}  // namespace
}  // namespace slabflow::numerics
