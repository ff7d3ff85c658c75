// The duals, and the estimates that they give.

#include <map>
#include <numeric>

#include "experiment.h"
#include "slabflow/estimate/reconstruction.h"
#include "slabflow/slab/boundary_values.h"

namespace slabflow::numerics {
namespace {

/// For a random functional J: J(u_h) against F(z_h) plus the Dirichlet data's share.
void expect_transpose(adapt::Subproblem& part) {
  const slab::Equation& equation = part.sweeper->equation();
  const slab::Order& order = equation.order;
  std::mt19937 random(1);
  std::map<double, BlockField> functional;
  double from_primal = 0;
  for (const slab::Step& step : steps_of(part.slabs)) {
    BlockField& covector = functional[step.start] = equation.zero_function(step.mesh(), order);
    for (Field& field : covector)
      for (int cell = 0; cell < field.mesh->size(); ++cell)
        for (int i = 0; i < static_cast<int>(field.batch_size()); ++i)
          field.at(cell, i) = static_cast<double>(random() % 1000) / 1000;
    from_primal += product(covector, step.solution());
  }

  slab::DualData data;
  data.add_derivative = [&](const slab::Step& step, BlockField& covector) {
    add_to(covector, 1, functional.at(step.start));
  };
  double from_dual = 0;
  part.sweeper->solve_dual(part.slabs, order, data, [&](const slab::DualStep& dual) {
    const slab::Step& step = dual.of.step;
    const slab::Accuracy accuracy = equation.accuracy(order);
    BlockField load = equation.zero_function(step.mesh(), order);
    add_data(dual.of, accuracy, load);
    if (step.before == nullptr) add_start_value(dual.of, accuracy, load);
    const Vector values = dual.discretisation.dofs.values(step.solution());
    const double share = std::inner_product(
        values.begin(), values.end(), dual.boundary_residual.begin(), product(load, dual.dual));
    return [&from_dual, share] { from_dual += share; };
  });
  EXPECT_NEAR(from_dual / from_primal, 1, 1e-10) << equation.name;
}

void expect_exact_estimate(const std::string& keys, unsigned seed) {
  const adapt::LoopRow row = Experiment(keys).scramble(seed, 1).estimate();
  EXPECT_GT(std::abs(*row.error), 1e-7);
  EXPECT_NEAR(*row.estimate, *row.error, 1e-10);
}

class Estimate : public testing::TestWithParam<int> {
 protected:
  const int dim = GetParam();
};
INSTANTIATE_TEST_SUITE_P(Dimension, Estimate, testing::Values(2, 3));

TEST_P(Estimate, TheDualsAreTheTransposes) {
  const std::string curved =
      dim == 2 ? generated(2, "quarter_hyper_shell", "0,0 : 1 : 2 : 2 : true") : skewed_box(3);
  Experiment experiment(
      curved + elements("Flow", 2, 1, 1, 2) + key("Flow/Force", vector_in(dim, "y; t; x")) +
      key("Flow/Initial velocity", vector_in(dim, "1; x; 0")) +
      boundary("Flow", "0", "velocity", vector_in(dim, "1 + t; y; 0")) +
      boundary("Flow", "1", "slip") + boundary("Flow", "2", "outflow", "x*t") +
      elements("Transport", 2, 1, 1, 3) + key("Transport/Time cells per slab", 2) +
      key("Transport/Diffusion", "0.01 * (1 + x*t)") + key("Transport/SUPG factor", 0.05) +
      key("Transport/Source", "sin(x + t)") + key("Transport/Initial value", "x > 0.7") +
      boundary("Transport", "0", "value", "cos(y + t)") + boundary("Transport", "1", "robin", "t") +
      key("Transport/Boundary 1/Coefficient", 2) + boundary("Transport", "2", "flux", "0.1"));
  experiment.scramble(2).solve();
  expect_transpose(experiment.coupled.flow);
  expect_transpose(experiment.coupled.transport);
}

TEST_P(Estimate, IsExactForAConcentrationInTheEnrichedSpace) {
  const std::vector<std::string> goals{
      key("Goal/Type", "mean") + key("Goal/Weight", "1 + x*t"),
      key("Goal/Type", "integral") + key("Goal/When", "final"),
      key("Goal/Type", "point") + key("Goal/Point", vector_in(dim, "0.3; 0.6; 0.4")),
      key("Goal/Type", "outflow") + key("Goal/Boundary", 1) + key("Goal/Weight", "1 + y^2*t"),
      key("Goal/Type", "outflow") + key("Goal/Boundary", 0) + key("Goal/Weight", "1 + y*t"),
      key("Goal/Type", "final error"),
      key("Goal/Type", "space-time error")};
  unsigned seed = 0;
  for (const std::string& goal : goals) {
    const int p = 1 + int(++seed % 2);
    const int r = int(seed / 2 % 2);
    SCOPED_TRACE(goal);
    expect_exact_estimate(
        box(dim) + prescribed_flow(dim, "1 + y; t - x; 0.5") + key("Transport/Diffusion", 0.05) +
            key("Transport/Reaction", 1) + key("Transport/SUPG factor", 0.05) +
            manufactured_transport(fmt::format("(1 + t)^{} * (x + y - w)^{}", r + 1, p + 1)) +
            boundary("Transport", "0", "flux",
                     fmt::format("-0.05 * (1 + t)^{} * {} * (y - w)^{}", r + 1, p + 1, p)) +
            elements("Transport", p, r, 1, 2) + key("Transport/Time cells per slab", 1 + r) + goal,
        seed);
  }
}

TEST_P(Estimate, IsExactForAFlowInTheEnrichedSpace) {
  const std::string force = key("Goal/Type", "force") + key("Goal/Weight", "1 + x*y") +
                            key("Goal/Direction", vector_in(dim, "0.6; 0.8; 0"));
  const std::vector<std::string> goals{
      force + key("Goal/Boundary", 3), force + key("Goal/Boundary", 2),
      force + key("Goal/Boundary", 1), key("Goal/Type", "final error")};
  unsigned seed = 0;
  for (const std::string& goal : goals) {
    SCOPED_TRACE(goal);
    expect_exact_estimate(
        box(dim) + elements("Flow", 2, 0, 1, 1) +
            manufactured_flow(dim,
                              "(1 + t) * (y^3 + w^3 + (x - 1)^3); -3 * (1 + t) * (x - 1)^2 * y; t",
                              "t * x^2 + y^2") +
            boundary("Flow", "1", "outflow", "t + y^2") + boundary("Flow", "2", "slip") + goal,
        ++seed);
  }
}

/// The same transport in a computed channel flow, and in the exact one.
struct FlowsEffect {
  FlowsEffect(int dim, const std::string& flow, const std::string& goal) {
    const std::string velocity = "(1 + 2*t) * y * (1 - y) * exp(2*y + w/2); 0; 0";
    const std::string rest = box(dim) + elements("Transport", 2, 1, 1, 16) + goal +
                             key("Transport/Diffusion", 0.1) + key("Transport/SUPG factor", 0.01) +
                             boundary("Transport", "0", "value", "t * (1 + y)");
    computed =
        Experiment(rest + manufactured_flow(dim, velocity, "0") + key("Flow/Viscosity", 0.01) +
                   boundary("Flow", "0", "outflow") + boundary("Flow", "1", "outflow") + flow)
            .estimate();
    exact = Experiment(rest + prescribed_flow(dim, velocity)).estimate();
  }
  double change() const { return *exact.goal - *computed.goal; }

  adapt::LoopRow computed, exact;
};

/// Both problems have one mesh, so interpolation loses nothing.
TEST_P(Estimate, EtaFlowPredictsWhatTheExactVelocityWouldChange) {
  for (const std::string& goal :
       {key("Goal/Weight", "x*y"), key("Goal/Type", "outflow") + key("Goal/Boundary", 1)}) {
    const FlowsEffect effect(dim, elements("Flow", 2, 0, 1, 8), goal);
    EXPECT_NEAR(*effect.computed.eta_flow / effect.change(), 1, 0.1) << goal;
  }
}

TEST(Estimate2D, WhatInterpolatingAFineFlowLosesGoesToEtaSpace) {
  const FlowsEffect effect(2, elements("Flow", 2, 1, 4, 1), key("Goal/Weight", "x*y"));
  EXPECT_NEAR((*effect.computed.eta_space - *effect.exact.eta_space) / effect.change(), 1, 0.2);
  EXPECT_NEAR(*effect.computed.eta_flow / effect.change(), 0, 0.02);
}

TEST_P(Estimate, PatchInterpolationIsExactForTwiceTheDegree) {
  for (int p = 1; p <= 3; ++p) {
    Experiment experiment(box(dim) + prescribed_flow(dim, "0; 0; 0") +
                          elements("Transport", p, 0, 1, 1) +
                          key("Adaptivity/Weights", "reconstructed"));
    const MeshPtr mesh = experiment.scramble(p).coupled.transport.slabs.front().mesh;
    const auto interpolant = [&](int degree) {
      Field field(mesh, element_nodes(degree), 1);
      for (int cell = 0; cell < mesh->size(); ++cell) {
        const Coordinates x =
            mesh->forest->chart(0).positions(mesh->cells[cell].place(), {dim, *field.nodes});
        for (int i = 0; i < field.nodes_per_cell(); ++i)
          field.at(cell, i) =
              std::pow(x[0][i] * (0.5 - x[1][i]) + x[dim - 1][i] * (dim - 2), 2 * p);
      }
      return field;
    };
    Field defect = estimate::spatial_weight({interpolant(p)}).front();
    add_to(defect, 1, interpolate(interpolant(p), *defect.nodes));
    add_to(defect, -1, interpolant(2 * p));
    EXPECT_LT(std::sqrt(product({defect}, {defect})), 1e-11) << "p = " << p;
  }
}

using Points = problem::Adaptivity::Reconstruction;

/// u equals a polynomial of one degree more at the reconstruction's own points.
void expect_exact_reconstruction(const MeshPtr& mesh, int r, Points points, Direction direction) {
  const auto polynomial = [&](double t) { return std::pow(t + 0.5, r + 1); };
  const bool is_dual = direction == Direction::dual;
  std::vector<double> nodes =
      points == Points::radau ? gauss_radau(r + 1).points : gauss_lobatto(r + 2).points;
  nodes.erase(nodes.begin(), nodes.end() - (r + 1));
  for (double& node : nodes) node = is_dual ? 1 - node : node;

  Field u(mesh, gauss(1), r + 1);
  for (int i = 0; i <= r; ++i)
    for (int j = 0; j <= r; ++j)
      u.at(0, i) += lagrange(nodes, time_nodes(r).points[i])[j] * polynomial(nodes[j]);
  Field neighbour(mesh, gauss(1), 1);
  neighbour.at(0, 0) = polynomial(is_dual ? 1 : 0);
  const BlockField weight = estimate::temporal_weight({u}, {neighbour}, points, direction);
  for (const double t : {0., 0.17, 0.6, 1.})
    EXPECT_NEAR(at_time({u}, t)[0].at(0, 0) + at_time(weight, t)[0].at(0, 0), polynomial(t), 1e-12)
        << "r = " << r;
}

TEST(Reconstruction, IsExactForOneMoreDegreeInTime) {
  const Experiment experiment(box(2));
  for (int r = 0; r <= 3; ++r)
    for (const Points points : {Points::radau, Points::lobatto})
      for (const Direction direction : {Direction::primal, Direction::dual})
        expect_exact_reconstruction(experiment.coupled.forest.uniform_mesh(0), r, points,
                                    direction);
}

/// The solution is constant in space, so that all of the error is one in time.
double effectivity_in_time(const std::string& points, int r, int slabs) {
  return *Experiment(box(2) + prescribed_flow(2, "0; 0; 0") + manufactured_transport("exp(-3*t)") +
                     boundary("Transport", "default", "flux", "0") + key("Transport/Reaction", 3) +
                     elements("Transport", 1, r, 1, slabs) + key("Goal/When", "final") +
                     key("Adaptivity/Weights", "reconstructed") +
                     key("Adaptivity/Reconstruction", points))
              .estimate()
              .effectivity;
}

TEST(Reconstruction, EffectivityInTimeTendsToOneWithRadauPoints) {
  EXPECT_NEAR(effectivity_in_time("radau", 0, 128), 1, 0.03);
  EXPECT_NEAR(effectivity_in_time("radau", 1, 64), 1, 0.03);
  EXPECT_NEAR(effectivity_in_time("radau", 2, 24), 1, 0.05);
}

TEST(Reconstruction, LobattoPointsAreRightForDegreeZeroOnly) {
  EXPECT_NEAR(effectivity_in_time("lobatto", 0, 128), 1, 0.03);
  EXPECT_NEAR(effectivity_in_time("lobatto", 1, 64), 2. / 3, 0.03);
  EXPECT_NEAR(effectivity_in_time("lobatto", 2, 24), 0.5, 0.05);
}

TEST_P(Estimate, ReconstructedWeightsFindTheErrorInSpace) {
  for (int p = 1; p <= 4 - dim; ++p) {
    const adapt::LoopRow row =
        Experiment(box(dim) + prescribed_flow(dim, "1; 0.5; 0") +
                   manufactured_transport("(1 + t) * exp(x + y/2 - w) * sin(2*y + 1)") +
                   elements("Transport", p, 1, 6 - dim, 2) +
                   key("Adaptivity/Weights", "reconstructed"))
            .estimate();
    EXPECT_NEAR(*row.effectivity, 1, 0.15) << "p = " << p;
  }
}

}  // namespace
}  // namespace slabflow::numerics
