#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "experiment.h"
#include "slabflow/estimate/weights.h"
#include "slabflow/form/symbols.h"
#include "slabflow/slab/assembly.h"

namespace slabflow::numerics {
namespace {

using formula::Formula;
using formula::Variable;
using slab::Step;

/// da/dt - div((1 + b^2) grad a) + a b = f,   db/dt - lap b + b^3 - a^2 = g
class PairIntegrands : public Integrands {
 public:
  explicit PairIntegrands(const Step& step) : state_(step.solution()) { degree_in_time.reset(); }

  std::vector<std::vector<Operator>> tests(const Region& /*region*/, const Times& /*times*/,
                                           const Search& /*search*/) const override {
    return {{Operator::identity(), Operator::identity()}};
  }

  std::vector<Form> forms(const Region& region, const Times& times,
                          const Search& search) const override {
    Symbols at(region, times, search, &state_);
    return at.for_times(false, [&](int /*time*/) {
      const Unknown a = at.unknown(0);
      const Unknown b = at.unknown(1);
      const TestFunction phi = at.test(0);
      const TestFunction psi = at.test(1);
      Form form = dot((1 + b * b) * grad(a), grad(phi));
      form += a * b * phi;
      form += dot(grad(b), grad(psi));
      form += (b * b * b - a * a) * psi;
      return form;
    });
  }

 private:
  const BlockField& state_;
};

Datum datum_of(std::vector<Formula> components, int dim) {
  return {{std::move(components), "test", {}}, dim};
}

class Pair : public slab::Equation {
 public:
  Pair(const problem::Problem& problem, slab::Order degrees, Component::Kind kind, const Formula& a,
       const Formula& b)
      : exact(datum_of({a, b}, problem.dim)) {
    name = "pair";
    dim = problem.dim;
    order = degrees;
    components = {{"a", kind}, {"b", kind}};
    is_linear = false;
    Formula f = a.derivative(Variable::t) + a * b;
    Formula g = b.derivative(Variable::t) + b * b * b - a * a;
    for (int d = 0; d < dim; ++d) {
      const auto x = static_cast<Variable>(d);
      f = f - ((1 + b * b) * a.derivative(x)).derivative(x);
      g = g - b.derivative(x).derivative(x);
    }
    sources = {f, g};
    source = datum_of(sources, dim);
    // Without a mass term it is only Newton's first guess, and a poor one.
    initial_value = kind == Component::Kind::evolving ? exact : datum_of({5, -3}, dim);
    boundaries.assign(problem.mesh.patches.size(), {Wall::fixed, exact});
  }

  std::unique_ptr<const Integrands> integrands(const Step& step,
                                               bool /*stabilised*/) const override {
    return std::make_unique<PairIntegrands>(step);
  }

  Datum exact;
  std::vector<Formula> sources;
};

struct Setting {
  slab::Order order{2, 1};
  int level = 2;
  int slabs = 4;
  std::string a = "(1 + sin(3*t)) * sin(2*x + y + w)";
  std::string b = "exp(-t) * cos(x - 2*y) + t";
  Component::Kind kind = Component::Kind::evolving;
  int dim = 2;
  /// Gives each slab a mesh of its own, with hanging nodes.
  bool is_scrambled = false;
  problem::Solver::Type solver = problem::Solver::Type::automatic;
};

Setting steady(int degree, int level) {
  return {{degree, 0}, level, 1, "sin(2*x + y + w)", "cos(x - 2*y)", Component::Kind::steady};
}

/// The pair, solved on the slabs of a transport. Its goal is the integral of a + 2 b.
class PairRun {
 public:
  explicit PairRun(const Setting& s)
      : host_(skewed_box(s.dim) + key("Flow/Model", "prescribed") +
              elements("Transport", 1, 0, s.level, s.slabs)),
        equation(host_.given.problem, s.order, s.kind, parsed(s.a, s.dim), parsed(s.b, s.dim)),
        sweeper(equation, {s.solver, 1e-13}, {}),
        slabs(host_.scramble(7, s.is_scrambled ? 2 : 0).coupled.transport.slabs) {
    sweeper.solve(slabs);
  }

  /// The integral over space and time of a function of the two components' errors.
  template <typename Integrand>
  double integrate_errors(const Integrand& integrand) {
    return sum_over_steps(slabs, [&](const Step& step) {
      const Times times = step.times(gauss(6));
      return integral(*step.mesh(), gauss(7), [&](const Region& region) {
        const Samples exact = equation.exact.sample(region, times);
        Evaluator a(step.solution()[0], region);
        Evaluator b(step.solution()[1], region);
        Values sum;
        for (int m = 0; m < times.size(); ++m)
          sum.add_product(times.weight(m), integrand(exact(0, m) - a.value_at(times.reference(m)),
                                                     exact(1, m) - b.value_at(times.reference(m))));
        return sum;
      });
    });
  }

  double error_norm() {
    return std::sqrt(integrate_errors([](const auto& a, const auto& b) { return a * a + b * b; }));
  }

  double error_of_goal() {
    return integrate_errors([](const auto& a, const auto& b) { return a + 2. * b; });
  }

  static void add_goal(const Step& step, BlockField& covector) {
    const Times times = step.times(gauss(4));
    for_cells(*step.mesh(), gauss(6), [&](const Region& region) {
      for (int c = 0; c < 2; ++c) {
        Integrator integrator(covector[c], region);
        for (int m = 0; m < times.size(); ++m)
          integrator.add_at(Operator::identity(), 1. + c, times.reference(m), times.weight(m));
        integrator.finish();
      }
    });
  }

  double estimate() {
    const auto weights = estimate::make_enriched_weights(sweeper, equation.order.space + 1);
    weigh_slabs(sweeper, *weights, {add_goal, nullptr}, nullptr, estimate::Scrutiny::full, slabs);
    return totals(slabs).sum();
  }

 private:
  static Formula parsed(const std::string& text, int dim) {
    return formula::parse(text, {{"w", dim == 3 ? Formula::variable(Variable::z) : Formula()}});
  }

  Experiment host_;

 public:
  Pair equation;
  slab::Sweeper sweeper;
  slab::Slabs& slabs;
};

double order_between(const Setting& coarse, const Setting& fine) {
  return std::log2(PairRun(coarse).error_norm() / PairRun(fine).error_norm());
}

BlockField random_like(BlockField function, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const SystemDoFs dofs(function[0].mesh, {function[0].degree(), function[1].degree()});
  Vector values = dofs.values(function);
  for (double& value : values) value = uniform(random);
  return dofs.expand(values, function[0].n_time_nodes);
}

TEST(NonlinearPair, ConvergesInSpaceAtItsOrder) {
  for (const int p : {1, 2, 3}) {
    Setting coarse{{p, 1}, 2, 1, "(1 + t) * sin(2*x + y)", "cos(x - 2*y) + t"};
    Setting fine = coarse;
    ++fine.level;
    EXPECT_NEAR(order_between(coarse, fine), p + 1, 0.15) << "degree " << p;
  }
}

TEST(NonlinearPair, ConvergesInTimeAtItsOrder) {
  for (const int r : {0, 1, 2}) {
    Setting coarse{{2, r}, 1, 8, "sin(3*t) * x * y", "exp(-t) * (x - y)"};
    Setting fine = coarse;
    fine.slabs *= 2;
    EXPECT_NEAR(order_between(coarse, fine), r + 1, 0.15) << "degree " << r;
  }
}

TEST(NonlinearPair, IsSteadyWithoutItsMassTerm) {
  EXPECT_NEAR(order_between(steady(2, 2), steady(2, 3)), 3, 0.15);
}

TEST(NonlinearPair, IsSolvedAlikeByIterations) {
  for (Setting setting : {Setting(), steady(2, 3)}) {
    const double error = PairRun(setting).error_norm();
    setting.solver = problem::Solver::Type::iterative;
    EXPECT_NEAR(PairRun(setting).error_norm(), error, 1e-7 * error);
  }
}

TEST(NonlinearPair, HasTheDerivativeOfItsResidual) {
  for (const int dim : {2, 3}) {
    Setting setting;
    setting.dim = dim;
    setting.level = 1;
    setting.slabs = 1;
    PairRun run(setting);
    const Step step = steps_of(run.slabs).front();
    const auto integrands = run.equation.integrands(step, true);
    const slab::StepEquation of{run.equation, step, *integrands};
    const slab::Accuracy accuracy = run.equation.accuracy(setting.order);
    const BlockField direction = random_like(step.solution(), 1);
    const BlockField test = random_like(step.solution(), 2);

    BlockField derivative = run.equation.zero_function(step.mesh(), setting.order);
    add_form(of, accuracy, Direction::primal, 1, direction, derivative);
    const double exact = product(derivative, test);
    const auto residual_after = [&](double shift) {
      add_to(step.slab->solution.front(), shift, direction);
      return product(residual(of, setting.order, accuracy), test);
    };
    const double h = 1e-5;
    const double behind = residual_after(-h);
    EXPECT_NEAR((behind - residual_after(2 * h)) / (2 * h), exact, 1e-7 * std::abs(exact));
  }
}

// For a change s of the source, the goal changes by (s, z), to second order in s.
TEST(NonlinearPair, HasADualThatIsTheAdjoint) {
  Setting setting;
  setting.level = 1;
  setting.is_scrambled = true;
  PairRun run(setting);
  const std::vector<Formula> change{formula::parse("x + t"), formula::parse("y * y")};
  double by_dual = 0;
  run.sweeper.solve_dual(
      run.slabs, setting.order, {PairRun::add_goal, nullptr}, [&](const slab::DualStep& step) {
        Pair changed = run.equation;
        changed.source = datum_of(change, 2);
        BlockField load = changed.zero_function(step.of.step.mesh(), setting.order);
        add_data({changed, step.of.step, step.of.integrands}, changed.accuracy(setting.order),
                 load);
        return [&by_dual, part = product(load, step.dual)] { by_dual += part; };
      });

  const auto goal_with = [&](double factor) {
    PairRun other(setting);
    const std::vector<Formula>& source = other.equation.sources;
    other.equation.source =
        datum_of({source[0] + factor * change[0], source[1] + factor * change[1]}, 2);
    for (slab::Slab& slab : other.slabs) slab.stamp = 0;
    other.sweeper.solve(other.slabs);
    return -other.error_of_goal();
  };
  const double h = 1e-3;
  EXPECT_NEAR((goal_with(h) - goal_with(-h)) / (2 * h), by_dual, 1e-7 * std::abs(by_dual));
}

// The linearisation leaves out the square of the error, which is of one order more than the goal's.
TEST(NonlinearPair, HasAnEffectivityNearOne) {
  const Setting in_time{{2, 1}, 3, 12};
  Setting scrambled{{1, 1}, 3, 8};
  scrambled.is_scrambled = true;
  for (const Setting& setting : {in_time, scrambled, Setting{{1, 0}, 3, 16}, steady(2, 3)}) {
    PairRun run(setting);
    EXPECT_NEAR(run.estimate() / run.error_of_goal(), 1, 0.1)
        << "Q" << setting.order.space << "-dG" << setting.order.time;
  }
}

TEST(NonlinearPair, HasASparsityThatFollowsItsForms) {
  PairRun run(steady(1, 1));
  const MeshPtr mesh = run.slabs.front().mesh;
  const auto pair = run.sweeper.discretisation(mesh, 1);
  // On 2 x 2 cells, 49 pairs of nodes meet.
  EXPECT_EQ(pair->structure->pattern->columns.size(), 4 * 49);

  Experiment flow(box(2) + elements("Flow", 2, 0, 1, 1));
  flow.solve();
  const auto stokes =
      flow.coupled.flow.sweeper->discretisation(flow.coupled.flow.slabs.front().mesh, 2);
  const slab::Couplings::Pairs expected{{0, 0}, {1, 1}, {0, 2}, {2, 0}, {1, 2}, {2, 1}};
  EXPECT_EQ(stokes->couplings.in_cells, expected);
}

TEST(NonlinearTerm, OfTheTransportIsStabilisedAndSolvedLikeTheOthers) {
  // u' + v.grad u + u^2 = 0, which u = 1 / (1 + t) solves.
  Experiment experiment(
      box(2) + prescribed_flow(2, "1; 0.5; 0") + elements("Transport", 1, 2, 1, 8) +
      key("Transport/Diffusion", 1e-4) + key("Transport/Initial value", 1) +
      boundary("Transport", "0", "value", "1 / (1 + t)") +
      boundary("Transport", "2", "value", "1 / (1 + t)") + key("Goal/When", "final"));
  transport::Transport equation(experiment.given.problem, experiment.coupled.velocity());
  equation.add({[](transport::Cell& cell) { cell.pointwise += cell.u * cell.u; }, false, false});
  slab::Slabs& slabs = experiment.coupled.transport.slabs;
  slab::Sweeper(equation, {}, {}).solve(slabs);
  const BlockField last = at_time(slabs.back().solution.back(), 1);
  for (int cell = 0; cell < slabs.back().mesh->size(); ++cell)
    EXPECT_NEAR(last.front().at(cell, 3), 0.5, 1e-6);
}

}  // namespace
}  // namespace slabflow::numerics
