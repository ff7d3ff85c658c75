#include <algorithm>
#include <cmath>

#include "slabflow/adapt/strategy.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::adapt {
namespace {

using slab::Slab;

/// Indicators this close are marked together, so that rounding does not break a symmetry.
constexpr double near_tie = 1e-6;

struct Fractions {
  double space = 0;
  double space_in_split_slabs = 0;
  double coarsening = 0;
  formula::Formula time;
  bool of_error = false;
  bool in_space = true;
  bool in_time = true;
};

/// The largest threshold such that the sizes at or above it, on all ranks, make up the fraction of
/// their number or of their sum.
double threshold(const std::vector<double>& sizes, double fraction, bool of_sum) {
  const auto amount_from = [&](double least) {
    double amount = 0;
    for (const double size : sizes)
      if (size >= least) amount += of_sum ? size : 1;
    return ranks::sum(amount);
  };
  const double wanted = (1 - 1e-12) * fraction * amount_from(0);
  double high = 2 * ranks::max(sizes.empty() ? 0 : *std::max_element(sizes.begin(), sizes.end()));
  if (wanted <= 0 || high == 0) return HUGE_VAL;
  double low = 1e-40 * high;
  if (amount_from(low) < wanted) return 0;
  while (high > low * (1 + near_tie / 10)) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    (amount_from(middle) >= wanted ? low : high) = middle;
  }
  return low * (1 - near_tie);
}

/// Where a mesh keeps its patches, a patch is marked as a whole, by the sum of its cells' sizes.
std::vector<CellKey> mark_cells(const Slab& slab, bool in_patches, double refined,
                                const Fractions& fractions) {
  const Mesh& mesh = *slab.mesh;
  const int group = in_patches ? 1 << mesh.dim : 1;
  SLABFLOW_ASSERT(mesh.size() % group == 0);
  SLABFLOW_ASSERT(slab.indicators.cells.size() == mesh.cells.size());
  std::vector<double> sizes(mesh.size() / group);
  for (int cell = 0; cell < mesh.size(); ++cell)
    sizes[cell / group] += std::abs(slab.indicators.cells[cell]);
  const double refine_from = threshold(sizes, refined, fractions.of_error);
  // Always of the cells: where a few cells hold the error, 2 % of it would be nearly all others.
  const double keep_from =
      fractions.coarsening > 0 ? threshold(sizes, 1 - fractions.coarsening, false) : 0;
  std::vector<CellKey> requested_cells;
  for (int cell = 0; cell < mesh.size(); ++cell) {
    const CellKey& key = mesh.cells[cell];
    const double size = sizes[cell / group];
    if (size < refine_from && size < keep_from && key.level > 0)
      requested_cells.push_back(key.parent());
    else
      request_refined(key, size >= refine_from ? 1 : 0, requested_cells);
  }
  return requested_cells;
}

std::vector<SlabPlan> mark(const Subproblem& part, const Fractions& fractions) {
  std::vector<double> sizes;
  for (const Slab& slab : part.slabs) sizes.push_back(std::abs(slab.indicators.time));
  std::sort(sizes.begin(), sizes.end());
  std::vector<SlabPlan> plans;
  for (const Slab& slab : part.slabs) {
    SlabPlan& plan = plans.emplace_back();
    const double size = std::abs(slab.indicators.time) * (1 + near_tie);
    const auto worse = sizes.end() - std::upper_bound(sizes.begin(), sizes.end(), size);
    const double fraction = fractions.time(0, 0, 0, (slab.start + slab.end) / 2);
    if (fractions.in_time && !part.sweeper->equation().is_steady &&
        static_cast<double>(worse) < fraction * static_cast<double>(sizes.size()) - 1e-9)
      plan.cuts = equal_cuts(slab, 2);
    if (fractions.in_space)
      plan.requested_cells = mark_cells(
          slab, part.in_patches,
          plan.cuts.empty() ? fractions.space : fractions.space_in_split_slabs, fractions);
  }
  return plans;
}

Fractions of_flow(const problem::FixedFractions& settings) {
  return {settings.flow_space, settings.flow_space_in_split_slabs.value_or(settings.flow_space),
          settings.flow_coarsening, settings.flow_time, settings.of_error};
}

/// `space` and `time` are the sizes of the estimate's two parts.
Fractions of_transport(const problem::FixedFractions& settings, double space, double time) {
  const double share_of_space = space + time > 0 ? space / (space + time) : 0.5;
  Fractions fractions;
  fractions.space = settings.transport_space.value_or(share_of_space / 2);
  fractions.space_in_split_slabs =
      settings.transport_space_in_split_slabs.value_or(fractions.space);
  fractions.coarsening = settings.transport_coarsening;
  fractions.time = settings.transport_time.value_or((1 - share_of_space) / 2);
  fractions.of_error = settings.of_error;
  fractions.in_space = time <= settings.space_time_balance * space;
  fractions.in_time = !fractions.in_space || space <= settings.space_time_balance * time;
  return fractions;
}

}  // namespace

Plan mark_fixed_fractions(const CoupledProblem& coupled, const std::vector<LoopRow>& rows) {
  const problem::Adaptivity& adaptivity = coupled.problem.adaptivity;
  const problem::FixedFractions& settings = adaptivity.fixed_fractions;
  if (goal::concerns_flow(coupled.problem)) return {mark(coupled.flow, of_flow(settings)), {}};

  SLABFLOW_ASSERT(!rows.empty());
  const LoopRow& row = rows.back();
  const double space = std::abs(row.eta_space.value_or(0));
  const double time = std::abs(row.eta_time.value_or(0));
  const bool by_exact_error =
      adaptivity.flow_indicator == problem::Adaptivity::FlowIndicator::exact_error;
  // A reference value never steers a run, so only an error goal's own error is used.
  const double transport_error =
      by_exact_error && coupled.problem.leading_goal().is_error() ? *row.error : space + time;
  Plan plan;
  if (row.flow_indicator.value_or(0) > settings.flow_balance * transport_error)
    plan.flow = mark(coupled.flow, of_flow(settings));
  plan.transport = mark(coupled.transport, of_transport(settings, space, time));
  return plan;
}

}  // namespace slabflow::adapt
