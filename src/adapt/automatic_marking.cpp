#include <algorithm>
#include <cmath>
#include <cstdio>

#include "slabflow/adapt/slab_economy.h"
#include "slabflow/adapt/stopping.h"
#include "slabflow/adapt/strategy.h"
#include "slabflow/support/phases.h"

namespace slabflow::adapt {
double knob(const char* name, double value);
namespace {

/// Aim below the tolerance, since just missing it costs another loop.
const double aim = knob("AIM", 0.6);
const double usual_growth = knob("GROW", 2.2);
const double largest_growth = knob("GMAX", 3);
/// The least that a loop should remove, and the most that its indicators can foresee.
const double least_reduction = knob("LEAST", 0.6);
const double greatest_reduction = knob("MOST", 0.02);

/// All slabs of one problem.
class Market {
 public:
  Market(const Subproblem& part, const std::vector<double>& break_times) : part_(part) {
    for (const slab::Slab& slab : part.slabs) {
      slabs_.emplace_back(slab, part.sweeper->equation().order);
      may_join_.push_back(slab.end < part.slabs.back().end &&
                          !std::binary_search(break_times.begin(), break_times.end(), slab.end));
    }
  }

  void add_as_it_is(SlabEconomy::Outcome& sum) const {
    for (const SlabEconomy& slab : slabs_) add(slab.as_it_is(), sum);
  }

  void add_at(double price, SlabEconomy::Outcome& sum) const {
    for (const Choice& choice : choose(price)) add(choice.outcome, sum);
  }

  std::vector<SlabPlan> plans(double price) const {
    const std::vector<Choice> choices = choose(price);
    std::vector<SlabPlan> plans;
    for (const slab::Slab& slab : part_.slabs) {
      const Choice& choice = choices[plans.size()];
      plans.push_back({slabs_[plans.size()].wishes(price, choice.outcome.pieces),
                       equal_cuts(slab, choice.outcome.pieces), choice.joins_next});
    }
    return plans;
  }

 private:
  struct Choice {
    SlabEconomy::Outcome outcome;
    bool joins_next = false;
  };

  static void add(const SlabEconomy::Outcome& outcome, SlabEconomy::Outcome& sum) {
    sum.error += outcome.error;
    sum.unknowns += outcome.unknowns;
    sum.freed += outcome.freed;
  }

  std::vector<Choice> choose(double price) const {
    std::vector<Choice> choices;
    for (const SlabEconomy& slab : slabs_) choices.push_back({slab.best(price)});
    for (std::size_t n = 0; n < slabs_.size(); ++n) {
      if (!may_join_[n] || choices[n].outcome.pieces > 1 || choices[n + 1].outcome.pieces > 1)
        continue;
      const double saved = slabs_[n].gain_of_joining(slabs_[n + 1], price);
      if (saved == 0) continue;
      choices[n].joins_next = true;
      choices[n].outcome.freed += saved;
      choices[n++].outcome.unknowns -= saved;
    }
    return choices;
  }

  const Subproblem& part_;
  std::vector<SlabEconomy> slabs_;
  std::vector<bool> may_join_;
};

/// The highest price below `highest` at which `is_enough` holds, as it does at all lower ones.
template <typename Condition>
double highest_price(double highest, const Condition& is_enough) {
  // Prices lie on a fixed grid, so that rounding in the indicators does not move them.
  constexpr double steps_an_octave = 16;
  const auto price = [](int step) { return std::exp2((step + 0.37) / steps_an_octave); };
  int high = static_cast<int>(std::ceil(std::log2(highest)) * steps_an_octave);
  int low = high - static_cast<int>(60 * steps_an_octave);
  while (high - low > 1) {
    const int middle = low + (high - low) / 2;
    (is_enough(price(middle)) ? low : high) = middle;
  }
  return price(low);
}

/// The factor by which the error must still fall; zero without a tolerance.
double needed_reduction(const problem::Problem& problem, const LoopRow& row) {
  const double bound = problem.goal.is_error() ? *row.error : estimated_bound(problem, row);
  return bound > 0 ? aim * tolerance(problem, row) / bound : 1;
}

}  // namespace

Plan mark_automatically(const CoupledProblem& coupled, const std::vector<LoopRow>& rows) {
  const Phase phase("mark");
  const std::vector<double>& break_times = coupled.problem.adaptivity.break_times;
  const Market flow(coupled.flow, break_times);
  const Market transport(coupled.transport, break_times);
  SlabEconomy::Outcome now;
  flow.add_as_it_is(now);
  transport.add_as_it_is(now);
  if (!(now.error > 1e-250)) return mark_uniformly(coupled, rows);

  const auto relative = [&](double price) {
    SlabEconomy::Outcome next;
    flow.add_at(price, next);
    transport.add_at(price, next);
    return SlabEconomy::Outcome{1, next.error / now.error, next.unknowns / now.unknowns,
                                next.freed / now.unknowns};
  };
  const auto for_growth = [&](double growth) {
    return highest_price(now.error,
                         [&](double price) { return relative(price).unknowns >= growth; });
  };
  const auto for_reduction = [&](double factor) {
    return highest_price(now.error, [&](double price) { return relative(price).error <= factor; });
  };

  const double needed = std::min(needed_reduction(coupled.problem, rows.back()), least_reduction);
  double price = for_reduction(std::max(needed, greatest_reduction));
  if (relative(price).unknowns > largest_growth) {
    const SlabEconomy::Outcome usual = relative(for_growth(usual_growth));
    // Out of reach: share the growth that is still needed evenly among the loops to come.
    double growth = usual_growth;
    if (needed > 0 && usual.error < 1) {
      const double loops = std::log(needed) / std::log(usual.error);
      growth = std::clamp(std::pow(usual_growth, loops / std::max(1., std::round(loops))), 1.7,
                          largest_growth);
    }
    price = for_growth(growth);
  }
  price = std::min(price, highest_price(now.error, [&](double lower) {
                     const SlabEconomy::Outcome next = relative(lower);
                     return next.unknowns + knob("FREED", 1) * next.freed >= knob("GMIN", 1.6);
                   }));
  if (knob("TRACEM", 0) > 0)
    fprintf(stderr, "sum %.2e needed %.3f predicted error %.3f growth %.2f\n", now.error, needed,
            relative(price).error, relative(price).unknowns);
  return {flow.plans(price), transport.plans(price), 0.3};
}

}  // namespace slabflow::adapt
