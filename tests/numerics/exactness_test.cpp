// A solution that lies in the discrete space is reproduced, whatever the meshes and slabs.

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <set>

#include "experiment.h"
#include "slabflow/goal/error_norm.h"
#include "slabflow/slab/boundary_values.h"

namespace slabflow::numerics {
namespace {

constexpr double rounding = 1e-10;

/// Its total degree is p in space, so that skewed cells hold it too. `ux` is its x derivative.
std::string polynomial_transport(int p, int r, int refinements) {
  return key("Definitions/s", "0.5 + 0.4*x - 0.3*y + 0.2*w") +
         key("Definitions/ux", fmt::format("0.4 * {0} * s^({0} - 1) * (1 + t)^{1} - 1", p, r)) +
         manufactured_transport(fmt::format("s^{} * (1 + t)^{} + y - x", p, r)) +
         elements("Transport", p, r, refinements, 3) + key("Goal/Type", "space-time error");
}

const char* const swirl = "1 + y*t; 0.5 - x; x - y";

double error_of(const std::string& keys, unsigned seed) {
  return Experiment(keys).scramble(seed).solve().error.value();
}

/// Of the velocity and the pressure together.
double flow_error_of(const std::string& keys, unsigned seed) {
  Experiment experiment(keys);
  experiment.scramble(seed).solve();
  const problem::Problem& problem = experiment.given.problem;
  problem::Data exact = *problem.flow.exact_velocity;
  exact.components.push_back(problem.flow.exact_pressure->components.front());
  adapt::Subproblem& flow = experiment.coupled.flow;
  for (const slab::Step& step : steps_of(flow.slabs)) {
    Field& pressure = step.slab->solution[step.index].back();
    const std::vector<double> times = step.times(time_nodes(pressure)).instants();
    for (int time_node = 0; time_node < pressure.n_time_nodes; ++time_node) {
      algebra::Dense to_time_node(pressure.n_time_nodes, 1);
      to_time_node(time_node, 0) = 1;
      const Field known = experiment.coupled.flow_equation()->known_pressure.values(
          step.mesh(), *pressure.nodes, times[time_node]);
      add_to(pressure, 1, map_time(known, to_time_node));
    }
  }
  return goal::space_time_error(flow.sweeper->equation(), {exact, problem.dim}, flow.slabs);
}

class Exactness : public testing::TestWithParam<int> {
 protected:
  const int dim = GetParam();
};
INSTANTIATE_TEST_SUITE_P(Dimension, Exactness, testing::Values(2, 3));

TEST_P(Exactness, ScrambledSlabsHaveHangingNodesAndChangingMeshes) {
  Experiment experiment(box(dim) + prescribed_flow(dim, swirl) + polynomial_transport(1, 0, 1));
  std::set<std::uint64_t> meshes;
  std::size_t masters = 0;
  for (const slab::Slab& slab : experiment.scramble(1).coupled.transport.slabs) {
    meshes.insert(slab.mesh->id);
    masters += experiment.coupled.forest.space(*slab.mesh, 1)->masters.size();
  }
  EXPECT_GT(meshes.size(), 1U);
  EXPECT_GT(masters, 0U);
}

TEST_P(Exactness, TransportOfEveryDegreeWithSupgOnSkewedCells) {
  for (int p = 1; p <= 4; ++p) {
    const int r = dim == 2 ? p - 1 : 4 - p;
    EXPECT_LT(error_of(skewed_box(dim) + prescribed_flow(dim, swirl) +
                           polynomial_transport(p, r, 1) + key("Transport/SUPG factor", 0.1) +
                           key("Transport/Diffusion", "0.01 * (1 + x + t)") +
                           key("Transport/Reaction", "1 + y*t"),
                       p),
              rounding)
        << "p = " << p;
  }
}

TEST_P(Exactness, TransportWithSeveralTimeCellsASlabAndAutomaticSupg) {
  EXPECT_LT(
      error_of(box(dim) + prescribed_flow(dim, "1 + y; x; 1") + polynomial_transport(2, 1, 1) +
                   key("Transport/Diffusion", 1e-5) + key("Transport/Time cells per slab", 3),
               5),
      rounding);
}

TEST_P(Exactness, TransportWithFluxAndRobinBoundaries) {
  EXPECT_LT(error_of(skewed_box(dim) + prescribed_flow(dim, swirl) + polynomial_transport(2, 2, 1) +
                         key("Transport/Diffusion", 0.3) + key("Transport/SUPG factor", 0.02) +
                         boundary("Transport", "0", "flux", "-0.3 * ux") +
                         boundary("Transport", "1", "robin", "u + 0.3 * ux / (2 + y + t)") +
                         key("Transport/Boundary 1/Coefficient", "2 + y + t"),
                     6),
            rounding);
}

TEST_P(Exactness, TransportWithNoFluxBoundaries) {
  EXPECT_LT(
      error_of(box(dim) + prescribed_flow(dim, swirl) + polynomial_transport(3, 1, 1) +
                   key("Definitions/u", "(1 + t) * x^2 * (3 - 2*x) * (1 + y^2*(3 - 2*y))") +
                   key("Transport/Boundary default/Type", "flux") +
                   key("Transport/Boundary default/Value", 0) +
                   boundary("Transport", "0", "no-flux") + boundary("Transport", "3", "no-flux"),
               7),
      rounding);
}

TEST_P(Exactness, TransportInAComputedFlow) {
  for (const char* projection : {"none", "divergence-free"})
    EXPECT_LT(
        error_of(skewed_box(dim) + elements("Flow", 2, 1, 1, 2) +
                     manufactured_flow(dim, "x^2 + t*y; t - 2*x*y; x*y*t", "x - y") +
                     key("Flow/Projection", projection) + polynomial_transport(2, 1, 1) +
                     key("Transport/Diffusion", 1e-3) + key("Transport/Time cells per slab", 2),
                 8),
        rounding)
        << projection;
}

/// In 3D, the edge where the patch ends, and the re-entrant one, hang on cells that only touch it.
TEST_P(Exactness, TransportWhereADirichletPatchEndsAtHangingNodes) {
  const std::string mesh = generated(dim, "subdivided_hyper_cube", "2 : 0 : 1 : false") +
                           key("Mesh/Keep cells where", "x < 0.5 || y < 0.5") +
                           key("Mesh/Boundaries/open", "x < 0.01 && y < 0.5");
  for (unsigned seed = 1; seed <= 4; ++seed)
    EXPECT_LT(error_of(mesh + prescribed_flow(dim, swirl) +
                           polynomial_transport(1 + int(seed) % 3, 0, 0) +
                           boundary("Transport", "open", "flux", "-ux"),
                       seed),
              rounding)
        << "seed " << seed;
}

TEST_P(Exactness, StokesOfEveryDegreeInAClosedBox) {
  for (int k = 2; k <= 6 - dim; ++k) {
    const int r = dim == 2 ? 2 * k % 5 % 4 : 3 - k;
    const std::string velocity = fmt::format(
        "(1 + t)^{1} * (x + y + w)^{0}; w - (1 + t)^{1} * (x + y + w)^{0}; (x - y)^{0}", k, r);
    const std::string pressure = fmt::format("(1 + t)^{} * (x^{} - 1/{})", r, k - 1, k);
    EXPECT_LT(flow_error_of(box(dim) + elements("Flow", k, r, 1, 2) + key("Flow/Viscosity", 0.1) +
                                manufactured_flow(dim, velocity, pressure),
                            k),
              rounding)
        << "k = " << k;
  }
}

TEST_P(Exactness, StokesWithAnOutflowPressureOnSkewedCells) {
  EXPECT_LT(
      flow_error_of(skewed_box(dim) + elements("Flow", 2, 1, 1, 2) +
                        manufactured_flow(dim, "(1 + t) * (y - y^2 + w^2); t; 1", "3 - x*t + y") +
                        boundary("Flow", "1", "outflow", "3 - t + y"),
                    9),
      rounding);
}

/// A stagnation flow in the corner of slip walls, in a box that is turned about the z axis.
TEST_P(Exactness, StokesWithSlipWalls) {
  const std::string corners = dim == 2 ? "0,0; 0.8,0.6; -0.6,0.8; 0.2,1.4 : true"
                                       : "0,0,0; 0.8,0.6,0; -0.6,0.8,0; 0.2,1.4,0; "
                                         "0,0,1; 0.8,0.6,1; -0.6,0.8,1; 0.2,1.4,1 : true";
  std::string keys =
      generated(dim, "general_cell", corners) + elements("Flow", 2, 1, 1, 2) +
      key("Definitions/a", "(1 + t) * (0.8*x + 0.6*y)") +
      key("Definitions/b", fmt::format("{} * (1 + t) * (0.8*y - 0.6*x)", 1 - dim)) +
      manufactured_flow(dim, "0.8*a - 0.6*b; 0.6*a + 0.8*b; (1 + t) * w", "x + t*y") +
      boundary("Flow", "1", "outflow", "x + t*y - (1 + t)");
  for (int d = 0; d < dim; ++d) keys += boundary("Flow", std::to_string(2 * d), "slip");
  for (const unsigned seed : {10, 11}) EXPECT_LT(flow_error_of(keys, seed), rounding);
}

/// The number of faces whose two cells list their vertices in different orders.
int turned_faces(const problem::CoarseMesh& mesh) {
  std::set<std::vector<unsigned>> ordered;
  std::set<std::set<unsigned>> unordered;
  for (const problem::CoarseCell& cell : mesh.cells)
    for (int face = 0; face < 6; ++face) {
      std::vector<unsigned> vertices;
      for (const int corner : slab::face_nodes(3, 1, face))
        vertices.push_back(cell.vertices[corner]);
      ordered.insert(vertices);
      unordered.emplace(vertices.begin(), vertices.end());
    }
  return static_cast<int>(ordered.size() - unordered.size());
}

/// From degree 3 on, a face's or an edge's nodes depend on which way its cells see it.
TEST(SplitTetrahedra, FacesOfAnyOrientationCarryHangingNodes) {
  const std::filesystem::path file =
      std::filesystem::temp_directory_path() / fmt::format("slabflow-tetrahedra-{}.msh", getpid());
  std::ofstream(file) << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n"
                         "1 0 0 0\n2 1 0 0\n3 0 1 0\n4 1 1 0\n5 0 0 1\n6 1 0 1\n7 0 1 1\n8 1 1 1\n"
                         "$EndNodes\n$Elements\n5\n1 4 0 1 2 3 5\n2 4 0 3 4 8 2\n3 4 0 8 5 2 6\n"
                         "4 4 0 7 3 5 8\n5 4 0 5 8 2 3\n$EndElements\n";
  const std::string mesh =
      key("Dimension", 3) + key("Definitions/w", "z") + key("Mesh/File", file.string());
  EXPECT_GT(turned_faces(Experiment(mesh).given.problem.mesh), 0);
  for (const int p : {3, 4})
    EXPECT_LT(error_of(mesh + prescribed_flow(3, "1; y; -z") + polynomial_transport(p, 0, 0), p),
              rounding)
        << "p = " << p;
  std::filesystem::remove(file);
}

}  // namespace
}  // namespace slabflow::numerics
