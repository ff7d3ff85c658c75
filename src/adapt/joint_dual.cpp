#include "slabflow/adapt/joint_dual.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "slabflow/adapt/stopping.h"

namespace slabflow::adapt {
namespace {

/// A goal that is well within its tolerance still counts by this much, and a curve's times by that
/// part, or the meshes would coarsen until it is not.
constexpr double least_urgency = 0.25;
constexpr double even_part = 0.4;
/// The goals that are far within their tolerance, or have none, are still refined for, or their
/// bounds would say nothing. Together they count by the first number beside the worst, until their
/// relative error is the second times its relative tolerance, or the third.
constexpr double urgency_of_others = 0.1;
constexpr double leeway_of_others = 5;
constexpr double coarsest_accuracy = 0.02;
/// An error may vanish by chance or by symmetry. As a unit it is at least this part of its reach.
constexpr double least_part_of_reach = 0.05;
/// A goal may be less resolved than their sum.
constexpr double margin_of_sharing = 1.5;
/// The dual gives a mean over a curve's times of the doubts with a cause in the data.
constexpr double margin_of_curve = 3;
/// A bound is expected to fall to this part from one loop to the next.
constexpr double usual_fall = 0.3;
constexpr double rounding = 32 * std::numeric_limits<double>::epsilon();

double error_of(const gauge::Deviation& deviation) {
  return 2 * deviation.size() + deviation.doubt;
}

/// They sum up to one in size. A part is spread evenly, and the rest by the squares of the errors.
std::vector<double> factors_of(const gauge::Gauge& readings, double largest_error) {
  std::vector<double> factors;
  double sum = 0;
  for (const gauge::Deviation& deviation : readings.deviations)
    sum += factors.emplace_back(largest_error > 0 ? std::pow(error_of(deviation) / largest_error, 2)
                                                  : 1);
  const double even = even_part / static_cast<double>(factors.size());
  for (std::size_t k = 0; k < factors.size(); ++k)
    factors[k] = readings.deviations[k].sign() * (even + (1 - even_part) * factors[k] / sum);
  return factors;
}

}  // namespace

JointDual::JointDual(const problem::Problem& problem, const gauge::GoalSet& goals,
                     const LoopRow* before) {
  for (const auto& [number, readings] : goals.entries()) {
    Member& member = members_.emplace_back(Member{number->values.front()});
    if (readings->values.size() > 1) member.margin = margin_of_curve;
    for (const gauge::Deviation& deviation : readings->deviations) {
      member.error = std::max(member.error, error_of(deviation));
      member.doubt = std::max(member.doubt, deviation.doubt);
      member.reach = std::max(member.reach, deviation.reach);
    }
  }
  choose_weights(problem, before);
  for (const gauge::GoalSet::Entry& entry : goals.entries()) {
    const Member& member = members_[pulls_.size()];
    pulls_.push_back({entry.readings, factors_of(*entry.readings, member.error)});
    for (double& factor : pulls_.back().factors) factor *= member.weight();
  }
}

double JointDual::Member::seen() const {
  const double size = std::max({error, least_part_of_reach * reach, rounding * std::abs(value)});
  return std::isnormal(size) ? size : 1;
}

void JointDual::choose_weights(const problem::Problem& problem, const LoopRow* before) {
  std::vector<double> excesses(members_.size());
  for (std::size_t i = 0; i < members_.size(); ++i) {
    Member& member = members_[i];
    const problem::Goal& goal = problem.goals[i];
    member.unit = member.seen();
    if (!goal.has_tolerance()) continue;
    // It may be zero, and its relative tolerance with it.
    member.unit = tolerance(goal, std::max(std::abs(member.value), member.seen()));
    const double expected =
        before != nullptr ? usual_fall * before->goals[i].error_bound.value_or(0) : 0;
    excesses[i] = std::max(member.error, expected) / member.unit;
  }
  const auto worst = std::max_element(excesses.begin(), excesses.end());
  if (!std::isnormal(*worst)) return;

  const Member& hardest = members_[worst - excesses.begin()];
  const double accuracy =
      std::min(coarsest_accuracy, leeway_of_others * hardest.unit / std::abs(hardest.value));
  const auto others = static_cast<double>(std::max<std::size_t>(members_.size() - 1, 1));
  for (std::size_t i = 0; i < members_.size(); ++i) {
    Member& member = members_[i];
    member.urgency = std::max(least_urgency, excesses[i] / *worst);
    const double unit_of_other =
        std::max(member.seen() / *worst * std::max(1., least_urgency * others / urgency_of_others),
                 accuracy * std::abs(member.value));
    if (!problem.goals[i].has_tolerance() || unit_of_other < member.unit)
      member.unit = unit_of_other;
  }
}

Evidence JointDual::evidence_of(std::size_t goal, const Evidence& joint,
                                const estimate::Trust& trust) const {
  double errors = 0;
  double urgencies = 0;
  for (const Member& other : members_) {
    errors += other.weight() * other.error;
    urgencies += other.urgency;
  }
  const Member& member = members_[goal];
  const double scale = 1 / member.weight();
  // Its part of the errors, but no less than it would have at its tolerance.
  const double part = std::max(errors > 0 ? member.weight() * member.error / errors : 0,
                               member.urgency / urgencies);
  Evidence evidence = joint;
  evidence.sizes = scale * part * joint.sizes;
  evidence.doubt = scale * (margin_of_sharing * part * trust.common_doubts +
                            member.margin * trust.special_doubts) +
                   member.doubt;
  evidence.noise = scale * trust.noise + rounding * std::abs(member.value);
  evidence.stuck_in_space *= scale;
  evidence.stuck_in_time *= scale;
  return evidence;
}

}  // namespace slabflow::adapt
