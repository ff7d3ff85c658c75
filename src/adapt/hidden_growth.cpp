#include "slabflow/adapt/hidden_growth.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "slabflow/adapt/recovery.h"
#include "slabflow/adapt/refinement.h"
#include "slabflow/flow/instability.h"
#include "slabflow/problem/mesh/walls.h"
#include "slabflow/support/phases.h"
#include "slabflow/support/threads.h"

namespace slabflow::adapt {
namespace {

/// Of shear * width^2 over the kinematic viscosity. Kolmogorov's flow, which has no wall, turns
/// unstable at 44.
constexpr double least_reynolds = 30;
constexpr std::size_t most_probes = 8;
constexpr int most_rounds = 3;
/// The logarithm of a growth, over all slabs, that the bound's margin covers.
constexpr double harmless_growth = 0.5;
/// The part of a mode's growth that the enriched steps may damp.
constexpr double most_damping = 0.15;
/// New steps are this part of the longest, so that the next loop finds them short enough.
constexpr double reserve = 0.8;

/// dG(k) damps a mode by the logarithm (y^(k+1) k! / (2k+1)!)^2 / 2 in a step, with y = |mu| step.
double longest_step_for(std::complex<double> rate, int k) {
  const double constant = std::pow(std::tgamma(k + 1) / std::tgamma(2 * k + 2), 2) / 2;
  const double y =
      std::pow(most_damping * rate.real() / std::abs(rate) / constant, 1. / (2 * k + 1));
  return std::min(std::min(y, k + 1.) / std::abs(rate), 1.5 / rate.real());
}

struct Suspect {
  slab::Step step;
  double shear = 0;
  double longest_step = HUGE_VAL;
  double growth = 0;
};

/// The steps that are too long for the frequencies of their flow.
std::vector<Suspect> suspects_of(CoupledProblem& coupled) {
  const problem::Flow& flow = coupled.problem.flow;
  const double width = problem::mesh::passage_width(coupled.problem.flow_mesh());
  const double least_shear = least_reynolds * flow.viscosity / (flow.density * width * width);
  // Such a step holds frequencies of up to three times the shear.
  const double short_step = (coupled.flow_equation()->enriched_time_degree() + 1) / 3.;
  const std::vector<slab::Step> steps = steps_of(coupled.flow.slabs);
  std::vector<Suspect> suspects(steps.size());
  threads::for_each(steps.size(), [&](std::size_t n) {
    suspects[n] = {steps[n], flow::typical_shear(steps[n])};
  });
  const auto is_clear = [&](const Suspect& suspect) {
    return suspect.shear < least_shear || suspect.shear * suspect.step.length() < short_step;
  };
  suspects.erase(std::remove_if(suspects.begin(), suspects.end(), is_clear), suspects.end());
  return suspects;
}

/// Of each few neighbours, the one with the most shear stands for all.
void probe(const CoupledProblem& coupled, std::vector<Suspect>& suspects) {
  const std::size_t probes = std::min(most_probes, suspects.size());
  const int degree = coupled.flow_equation()->enriched_time_degree();
  threads::for_each(probes, [&](std::size_t n) {
    const Phase phase("stability");
    const auto first = suspects.begin() + std::ptrdiff_t(n * suspects.size() / probes);
    const auto last = suspects.begin() + std::ptrdiff_t((n + 1) * suspects.size() / probes);
    const Suspect worst = *std::max_element(
        first, last, [](const Suspect& a, const Suspect& b) { return a.shear < b.shear; });
    for (const std::complex<double> rate : flow::growth_rates(
             *coupled.flow.sweeper, worst.step, worst.shear, coupled.problem.solver.type))
      for (auto suspect = first; suspect != last; ++suspect) {
        const std::complex<double> own = rate * suspect->shear / worst.shear;
        suspect->longest_step = std::min(suspect->longest_step, longest_step_for(own, degree));
        suspect->growth = std::max(suspect->growth, own.real() * suspect->step.length());
      }
  });
}

std::vector<Suspect> steps_that_hide_growth(CoupledProblem& coupled) {
  std::vector<Suspect> suspects = suspects_of(coupled);
  probe(coupled, suspects);
  const auto is_short = [](const Suspect& s) { return s.step.length() <= s.longest_step; };
  suspects.erase(std::remove_if(suspects.begin(), suspects.end(), is_short), suspects.end());
  double growth = 0;
  for (const Suspect& suspect : suspects) growth += suspect.growth;
  return growth > harmless_growth ? suspects : std::vector<Suspect>();
}

}  // namespace

std::optional<std::string> resolve_hidden_growth(CoupledProblem& coupled) {
  if (!coupled.has_unsteady_inertia() || !coupled.has_estimate()) return {};
  const problem::Adaptivity& settings = coupled.problem.adaptivity;
  for (int round = 1;; ++round) {
    const std::vector<Suspect> hiding = steps_that_hide_growth(coupled);
    if (hiding.empty()) return {};

    const auto pieces_of = [](const Suspect& suspect) {
      return std::ceil(suspect.step.length() / (reserve * suspect.longest_step));
    };
    double unknowns = coupled.unknowns();
    double shortest = HUGE_VAL;
    for (const Suspect& suspect : hiding) {
      unknowns += (pieces_of(suspect) - 1) * suspect.step.slab->unknowns;
      shortest = std::min(shortest, suspect.longest_step);
    }
    if (settings.strategy != problem::Adaptivity::Strategy::automatic ||
        unknowns > settings.maximum_unknowns || round > most_rounds)
      return fmt::format(
          "the flow is unstable between t = {:.4g} and {:.4g}, and its time steps are too long to "
          "show that. No error bound is possible until they are as short as {:.2g}. Give more "
          "Flow/Initial slabs, or allow more unknowns.",
          hiding.front().step.start, hiding.back().step.end, shortest);

    Plan plan;
    auto suspect = hiding.begin();
    for (const slab::Slab& slab : coupled.flow.slabs) {
      SlabPlan& of_slab = plan.flow.emplace_back();
      if (suspect != hiding.end() && suspect->step.slab == &slab)
        of_slab.cuts = equal_cuts(slab, static_cast<int>(pieces_of(*suspect++)));
    }
    refine(coupled, std::move(plan));
    solve_flow_with_recovery(coupled);
  }
}

}  // namespace slabflow::adapt
