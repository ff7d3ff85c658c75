// Marking, the slabs that it leads to, and that neither reuse nor the solver changes a result.

#include <gmock/gmock.h>

#include <set>

#include "experiment.h"
#include "slabflow/adapt/strategy.h"
#include "slabflow/support/errors.h"

namespace slabflow::numerics {
namespace {

std::string driven_box(int dim) {
  return box(dim) + elements("Flow", 2, 1, 1, 2) + elements("Transport", 2, 1, 1, 3) +
         boundary("Flow", "0", "velocity", vector_in(dim, "(1 + t) * y * (1 - y); 0; 0")) +
         boundary("Flow", "1", "outflow") + key("Transport/Diffusion", 0.01) +
         boundary("Transport", "0", "value", "t * y");
}

void expect_same_figures(const adapt::LoopRow& a, const adapt::LoopRow& b) {
  for (const auto figure : {&adapt::LoopRow::goal, &adapt::LoopRow::eta_space,
                            &adapt::LoopRow::eta_time, &adapt::LoopRow::eta_flow})
    EXPECT_NEAR((a.*figure).value(), (b.*figure).value(), 1e-10 * std::abs(*a.goal));
}

/// Also checks that the slabs tile (0, 1].
std::set<double> ends_of(const slab::Slabs& slabs) {
  std::set<double> ends{0};
  for (const slab::Slab& slab : slabs) {
    EXPECT_EQ(slab.start, *ends.rbegin());
    EXPECT_GT(slab.end, slab.start + 1e-9);
    ends.insert(slab.end);
  }
  EXPECT_EQ(*ends.rbegin(), 1);
  return ends;
}

TEST(Refinement, FlowEndsAndBreakTimesStayAmongTheTransportsEnds) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    Experiment experiment(driven_box(2) + key("Adaptivity/Break times", "0.1, 0.7"));
    for (unsigned round = 0; round < 4; ++round) {
      experiment.scramble(10 * seed + round, 1 + int(round % 2));
      const std::set<double> flow = ends_of(experiment.coupled.flow.slabs);
      const std::set<double> transport = ends_of(experiment.coupled.transport.slabs);
      EXPECT_TRUE(std::includes(transport.begin(), transport.end(), flow.begin(), flow.end()));
      EXPECT_EQ(flow.count(0.1) + flow.count(0.7), 2U);
    }
  }
}

TEST(Refinement, JoiningStopsAtBreakTimesAndAtTheFlowsEnds) {
  Experiment experiment(driven_box(2) + key("Adaptivity/Break times", 0.1));
  adapt::CoupledProblem& coupled = experiment.coupled;
  const auto join_all = [](const adapt::Subproblem& part) {
    return std::vector<adapt::SlabPlan>(part.slabs.size(), {{}, {}, true});
  };
  refine(coupled, {{}, join_all(coupled.transport)});
  EXPECT_EQ(ends_of(coupled.transport.slabs), std::set<double>({0, 0.1, 0.5, 1}));
  refine(coupled, {join_all(coupled.flow), join_all(coupled.transport)});
  EXPECT_EQ(ends_of(coupled.transport.slabs), std::set<double>({0, 0.1, 1}));
}

TEST(Refinement, KeptSlabsGiveTheResultOfAFreshSolve) {
  const auto change_last = [](Experiment& experiment, int change) {
    adapt::CoupledProblem& coupled = experiment.coupled;
    adapt::Plan plan = adapt::mark_uniformly(coupled, {});
    std::vector<adapt::SlabPlan>& changed = change % 2 == 0 ? plan.flow : plan.transport;
    (change % 2 == 0 ? plan.transport : plan.flow).clear();
    std::fill(changed.begin(), changed.end() - 1, adapt::SlabPlan());
    if (change < 2)
      changed.back().cuts.clear();
    else
      changed.back().requested_cells.reset();
    refine(coupled, std::move(plan));
  };
  Experiment reused(driven_box(2));
  reused.estimate();
  const std::uint64_t first_stamp = reused.coupled.transport.slabs.front().stamp;
  for (int changes = 1; changes <= 4; ++changes) {
    Experiment fresh(driven_box(2));
    for (int change = 0; change < changes; ++change) change_last(fresh, change);
    change_last(reused, changes - 1);
    expect_same_figures(reused.estimate(), fresh.estimate());
  }
  EXPECT_EQ(reused.coupled.transport.slabs.front().stamp, first_stamp);
}

/// Two loops bring the error down, or the case is refused with the reason.
void try_combination(const std::string& weights, const std::string& indicator,
                     const std::string& strategy) {
  SCOPED_TRACE(weights + ", " + indicator + ", " + strategy);
  const bool lacks_estimate = weights == "none" && strategy != "uniform";
  const bool lacks_units = indicator != "dual" && strategy == "automatic";
  try {
    Experiment experiment(
        box(2) + manufactured_flow(2, "(1 + t^2) * sin(y); cos(x); 0", "x*y") +
        elements("Flow", 2, 1, 1, 2) + manufactured_transport("exp(t - x) * sin(2*y + t)") +
        elements("Transport", 1, 1, 2, 4) + key("Goal/Type", "final error") +
        key("Adaptivity/Weights", weights) + key("Adaptivity/Flow indicator", indicator) +
        key("Adaptivity/Strategy", strategy));
    EXPECT_FALSE(lacks_estimate || lacks_units);
    adapt::LoopRow first = experiment.estimate();
    first.loop = 1;
    first.error_bound = first.error;
    refine(experiment.coupled,
           adapt::strategy_of(experiment.given.problem.adaptivity)(experiment.coupled, {first}));
    const adapt::LoopRow second = experiment.estimate();
    // Halving each cell of Q1 quarters the error. The other two factors are measured.
    const double factor = strategy == "uniform" ? 0.25 : strategy == "automatic" ? 0.08 : 0.38;
    EXPECT_NEAR(*second.error / *first.error, factor, 0.04);
    EXPECT_EQ(second.estimate.has_value(), weights != "none");
    EXPECT_NEAR(second.effectivity.value_or(1), 1, 0.3);
  } catch (const InputError& error) {
    EXPECT_TRUE(lacks_estimate || lacks_units);
    EXPECT_THAT(error.what(), testing::HasSubstr(lacks_estimate ? "no estimate" : "units"));
  }
}

TEST(Methods, EachCombinationWorksOrIsRefused) {
  for (const char* weights : {"enriched", "reconstructed", "none"})
    for (const char* indicator : {"dual", "kelly", "exact error"})
      for (const char* strategy : {"automatic", "fixed fractions", "uniform"})
        try_combination(weights, indicator, strategy);
}

TEST(Solvers, DirectAndIterativeAgree) {
  for (const int dim : {2, 3}) {
    const auto row_with = [&](const std::string& type) {
      Experiment experiment(driven_box(dim) + key("Solver/Type", type));
      adapt::LoopRow row = experiment.scramble(6, 4 - dim).estimate();
      const int iterations = experiment.coupled.flow.slabs.front().iterations;
      EXPECT_EQ(iterations > 5, type == "iterative") << type << " took " << iterations;
      return row;
    };
    expect_same_figures(row_with("direct"), row_with("iterative"));
  }
}

/// Four flow and eight transport slabs of 16 cells, with indicators 1, 2, 3, ... in space and time.
class FixedFractions : public testing::Test {
 protected:
  struct Marks {
    /// The indices of the slabs that are split, and for each slab the number of refined cells.
    std::vector<int> split, refined;
  };

  void mark(double space, double time, double flow_indicator, const std::string& keys = "") {
    Experiment experiment(box(2) + elements("Flow", 2, 0, 2, 4) +
                          elements("Transport", 1, 0, 2, 8) +
                          key("Adaptivity/Strategy", "fixed fractions") +
                          setting("Flow space", 0.25) + setting("Flow time", 0.5) + keys);
    for (adapt::Subproblem* part : {&experiment.coupled.flow, &experiment.coupled.transport})
      for (slab::Slab& slab : part->slabs) {
        slab.indicators.time = -slab.end;
        for (int cell = 1; cell <= 16; ++cell)
          slab.indicators.cells.push_back(cell % 2 == 0 ? cell : -cell);
      }
    adapt::LoopRow row;
    row.eta_space = space;
    row.eta_time = time;
    row.flow_indicator = flow_indicator;
    plan = mark_fixed_fractions(experiment.coupled, {row});
    flow = marks_of(plan.flow);
    transport = marks_of(plan.transport);
  }

  template <typename Value>
  static std::string setting(const std::string& name, const Value& value) {
    return key("Adaptivity/Fixed fractions/" + name, value);
  }

  static int cells_of_level(const adapt::SlabPlan& of_slab, int level) {
    int count = 0;
    for (const CellKey& request : of_slab.requested_cells.value_or(std::vector<CellKey>()))
      count += request.level == level;
    return count;
  }

  static Marks marks_of(const std::vector<adapt::SlabPlan>& plans) {
    Marks marks;
    for (const adapt::SlabPlan& of_slab : plans) {
      if (!of_slab.cuts.empty()) marks.split.push_back(static_cast<int>(marks.refined.size()));
      marks.refined.push_back(cells_of_level(of_slab, 3) / 4);
    }
    return marks;
  }

  using List = std::vector<int>;
  adapt::Plan plan;
  Marks flow, transport;
};

TEST_F(FixedFractions, TimeAloneWhereItDominates) {
  mark(1, -3, 0);
  EXPECT_EQ(transport.split, List({5, 6, 7}));
  EXPECT_EQ(transport.refined, List(8, 0));
}

TEST_F(FixedFractions, SpaceAloneWhereItDominates) {
  mark(-3, 1, 0);
  EXPECT_EQ(transport.split, List());
  EXPECT_EQ(transport.refined, List(8, 6));
}

TEST_F(FixedFractions, BothWithinTheBalance) {
  mark(3, 1, 0, setting("Space-time balance", 4));
  EXPECT_EQ(transport.split, List({7}));
  EXPECT_EQ(transport.refined, List(8, 6));
}

TEST_F(FixedFractions, TheFlowOnlyAboveItsBalance) {
  mark(1, -1, 3.9, setting("Flow balance", 2));
  EXPECT_TRUE(plan.flow.empty());
  mark(1, -1, 4.1, setting("Flow balance", 2));
  EXPECT_EQ(flow.split, List({2, 3}));
  EXPECT_EQ(flow.refined, List(4, 4));
  EXPECT_EQ(transport.refined, List(8, 4));
}

TEST_F(FixedFractions, SplitSlabsHaveTheirOwnFractionAndFlowTimeIsReadAtTheMiddle) {
  mark(1, 1, 9, setting("Flow time", "t < 0.4") + setting("Flow space in split slabs", 0.5));
  EXPECT_EQ(flow.split, List({0, 1}));
  EXPECT_EQ(flow.refined, List({8, 8, 4, 4}));
}

TEST_F(FixedFractions, FractionsOfTheError) {
  // 16 + 15 + 14 is the first such sum above a quarter of 136.
  mark(1, 1, 0, setting("Fractions of", "error"));
  EXPECT_EQ(transport.refined, List(8, 3));
}

TEST_F(FixedFractions, TheSmallestAreCoarsened) {
  mark(1, 1, 0, setting("Transport coarsening", 0.25));
  EXPECT_EQ(cells_of_level(plan.transport.front(), 1), 4);
  EXPECT_EQ(plan.transport.front().requested_cells->front().level, 1);
}

}  // namespace
}  // namespace slabflow::numerics
