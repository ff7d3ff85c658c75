#include <algorithm>
#include <cmath>
#include <functional>

#include "slabflow/adapt/error_bound.h"
#include "slabflow/adapt/local_peaks.h"
#include "slabflow/adapt/slab_economy.h"
#include "slabflow/adapt/stopping.h"
#include "slabflow/adapt/strategy.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/phases.h"

namespace slabflow::adapt {
namespace {

using Outcome = SlabEconomy::Outcome;

/// Aim below the tolerance, since just missing it costs another loop.
constexpr double aim = 0.8;
/// Factors on the unknowns of one loop. With these, all loops together cost about twice the last.
/// The least one counts refinement alone, since the first loops also free many unknowns.
constexpr double least_growth = 1.6;
constexpr double usual_growth = 2.2;
constexpr double largest_growth = 3;
/// Indicators foresee no greater a fall of the error than by this factor.
constexpr double greatest_reduction = 0.02;

/// Up to this many coarse cells are all refined after the first loop.
constexpr double few_cells = 64;

/// See Plan.
constexpr double leeway = 0.3;

/// A solution is often symmetric in each cell of a generator's mesh. One more degree then gains
/// nothing, so the indicators vanish, and only a finer mesh shows the error.
void split_few_coarse_cells(const Mesh& mesh, SlabPlan& plan) {
  const bool is_coarse =
      mesh.global_cells == static_cast<double>(mesh.forest->coarse().cells.size());
  if (!is_coarse || mesh.global_cells > few_cells) return;
  if (!plan.requested_cells) plan.requested_cells.emplace();
  for (const CellKey& cell : mesh.cells) request_refined(cell, 1, *plan.requested_cells);
}

/// All slabs of one problem.
class Market {
 public:
  /// A problem that the goal does not depend on stays as it is.
  Market(const Subproblem& part, bool matters, bool may_coarsen,
         const std::vector<double>& break_times)
      : has_one_mesh_(part.has_one_mesh) {
    if (!matters) return;
    for (const slab::Slab& slab : part.slabs) {
      slabs_.emplace_back(slab, part.sweeper->equation().order, may_coarsen);
      may_join_.push_back(may_coarsen && slab.end < part.slabs.back().end &&
                          !std::binary_search(break_times.begin(), break_times.end(), slab.end));
    }
  }

  void add_as_it_is(Outcome& sum) const {
    for (const SlabEconomy& slab : slabs_) add(slab.as_it_is(), sum);
  }

  void add_at(double price, Outcome& sum) const {
    for (const Choice& choice : choose(price)) add(choice.outcome, sum);
  }

  std::vector<SlabPlan> plans(double price) const {
    const std::vector<Choice> choices = choose(price);
    double mean_pieces = 0;
    for (const Choice& choice : choices)
      mean_pieces += choice.outcome.pieces / static_cast<double>(choices.size());
    std::vector<SlabPlan> plans;
    for (const SlabEconomy& slab : slabs_) {
      const Choice& choice = choices[plans.size()];
      const double pieces = has_one_mesh_ ? mean_pieces : choice.outcome.pieces;
      plans.push_back({slab.requested_cells(price, pieces),
                       equal_cuts(slab.subject(), choice.outcome.pieces), choice.joins_next});
      split_few_coarse_cells(*slab.subject().mesh, plans.back());
    }
    return plans;
  }

 private:
  struct Choice {
    Outcome outcome;
    bool joins_next = false;
  };

  static void add(const Outcome& outcome, Outcome& sum) {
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

  /// The slabs then have the same errors of cells, and pay one price for a cell.
  bool has_one_mesh_;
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

/// `forecast` gives the outcome of a price as factors on the present error and unknowns.
double choose_price(const std::function<Outcome(double)>& forecast, double highest, double needed) {
  const auto for_growth = [&](double growth) {
    return highest_price(highest, [&](double price) { return forecast(price).unknowns >= growth; });
  };
  const double to_finish = highest_price(highest, [&](double price) {
    const Outcome next = forecast(price);
    return next.error <= std::max(needed, greatest_reduction) &&
           next.unknowns + next.freed >= least_growth;
  });
  if (forecast(to_finish).unknowns <= largest_growth) return to_finish;

  // Out of reach: share the growth that is still needed evenly among the loops to come.
  const double usual_price = for_growth(usual_growth);
  const double usual_reduction = forecast(usual_price).error;
  if (needed == 0 || usual_reduction >= 1) return usual_price;
  const double loops = std::log(needed) / std::log(usual_reduction);
  const double growth = std::pow(usual_growth, loops / std::max(1., std::round(loops)));
  return for_growth(std::clamp(growth, least_growth, largest_growth));
}

/// The factor by which the errors must still fall; zero without a tolerance.
double needed_reduction(const problem::Problem& problem, const LoopRow& row) {
  double needed = HUGE_VAL;
  for (std::size_t i = 0; i < row.goals.size(); ++i) {
    const problem::Goal& goal = problem.goals[i];
    const GoalRow& figures = row.goals[i];
    const double bound = goal.is_error() ? *figures.error : estimated_bound(problem, figures);
    if (bound > 0 && (goal.has_tolerance() || !problem.has_tolerance()))
      needed = std::min(needed, aim * tolerance(goal, figures.goal) / bound);
  }
  return std::isinf(needed) ? 1 : needed;
}

/// A dual for many numbers changes with their errors, so it may coarsen what an earlier one needed.
/// Once a loop has been a step back, nothing is coarsened any more, and no cycle can arise.
bool has_gone_back(const problem::Problem& problem, const std::vector<LoopRow>& rows) {
  const auto is_step_back = [&](const LoopRow& before, const LoopRow& after) {
    for (std::size_t i = 0; i < after.goals.size(); ++i) {
      const problem::Goal& goal = problem.goals[i];
      const double bound = estimated_bound(problem, after.goals[i]);
      if ((goal.has_tolerance() || !problem.has_tolerance()) &&
          bound > std::max(estimated_bound(problem, before.goals[i]),
                           tolerance(goal, after.goals[i].goal)))
        return true;
    }
    return false;
  };
  // The first loop's estimate says little.
  return problem.solves_for_error() &&
         std::adjacent_find(rows.begin() + 1, rows.end(), is_step_back) != rows.end();
}

}  // namespace

Plan mark_automatically(const CoupledProblem& coupled, const std::vector<LoopRow>& rows) {
  const Phase phase("mark");
  const std::vector<double>& break_times = coupled.problem.adaptivity.break_times;
  SLABFLOW_ASSERT(!rows.empty());
  const bool may_coarsen = !has_gone_back(coupled.problem, rows);
  const Market flow(coupled.flow, true, may_coarsen, break_times);
  const Market transport(coupled.transport, !goal::concerns_flow(coupled.problem), may_coarsen,
                         break_times);
  Outcome now;
  flow.add_as_it_is(now);
  transport.add_as_it_is(now);
  if (!(now.error > 1e-250)) return mark_uniformly(coupled, rows);

  const auto forecast = [&](double price) {
    Outcome next;
    flow.add_at(price, next);
    transport.add_at(price, next);
    return Outcome{1, next.error / now.error, next.unknowns / now.unknowns,
                   next.freed / now.unknowns};
  };
  const double price =
      choose_price(forecast, now.error, needed_reduction(coupled.problem, rows.back()));
  Plan plan{flow.plans(price), transport.plans(price), leeway};
  split_at_local_peaks(coupled, rows.back(), plan);
  return plan;
}

}  // namespace slabflow::adapt
