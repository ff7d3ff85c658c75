#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "slabflow/formula/enclosure.h"
#include "slabflow/formula/formula.h"
#include "slabflow/formula/table_times.h"

namespace slabflow::formula {
namespace {

constexpr std::size_t most_times = 50000;
constexpr std::size_t most_brackets = 4 * most_times;
/// Pulses shorter than 2^-40 of the whole time may be missed.
constexpr int most_halvings = 40;
/// The number of tape entries to visit; about a second's worth.
constexpr double work_limit = 5e7;
constexpr double rounding = 16 * std::numeric_limits<double>::epsilon();

double middle(const Interval& span) { return span.lower + (span.upper - span.lower) / 2; }

Box everywhere_during(const Interval& span) {
  constexpr Interval all{-infinity, infinity};
  return {all, all, all, span};
}

/// Whether a step that jumps between two values takes the larger one at the switch itself.
bool larger_at_switch(Op op, double larger) {
  if (op == Op::sign) return larger == 0;
  return op == Op::less_equal || op == Op::equal || op == Op::floor;
}

/// A short decimal within rounding of `time`, which is then what the author meant, or `time`.
double tidied(double time) {
  const std::string text = fmt::format("{:.11g}", time);
  double decimal = time;
  std::from_chars(text.data(), text.data() + text.size(), decimal);
  return std::abs(decimal - time) <= rounding * std::abs(time) ? decimal : time;
}

/// Finds the switches of one step, and counts the work.
class StepSearch {
 public:
  StepSearch(const Formula& step, double& work) : tape_({step}), work_(work) {
    constexpr double cost_of_recording = 20;
    work_ += cost_of_recording * static_cast<double>(tape_.entries.size());
  }

  std::vector<double> switches(const Interval& whole) {
    for (const Interval& span : brackets(whole)) locate(span, value(span.lower), value(span.upper));
    return times_;
  }

 private:
  double value(double time) {
    work_ += static_cast<double>(tape_.entries.size());
    return tape_.value({0, 0, 0, time});
  }

  bool may_switch(const Interval& span) {
    work_ += static_cast<double>(tape_.entries.size());
    const Interval range = enclose(tape_, everywhere_during(span)).range;
    return range.lower != range.upper;
  }

  /// Short spans outside of which the step is constant. All are halved together, so a place where
  /// interval arithmetic never decides cannot starve the others.
  std::vector<Interval> brackets(const Interval& whole) {
    std::vector<Interval> spans{whole};
    for (int i = 0; i < most_halvings && spans.size() < most_brackets; ++i) {
      std::vector<Interval> halves;
      for (const Interval& span : spans) {
        if (work_ > work_limit) return spans;
        for (const Interval& half :
             {Interval{span.lower, middle(span)}, Interval{middle(span), span.upper}}) {
          if (may_switch(half)) halves.push_back(half);
        }
      }
      spans = std::move(halves);
    }
    return spans;
  }

  /// Bisects by values down to neighbouring numbers.
  void locate(const Interval& span, double before, double after) {
    if (!std::islessgreater(before, after)) return;
    if (times_.size() >= 2 * most_times || work_ > work_limit) return;
    const double centre = middle(span);
    if (centre > span.lower && centre < span.upper) {
      const double at_centre = value(centre);
      locate({span.lower, centre}, before, at_centre);
      locate({centre, span.upper}, at_centre, after);
    } else {
      const bool larger = larger_at_switch(tape_.entries.back().op, std::max(before, after));
      times_.push_back(tidied(larger == (after > before) ? span.upper : span.lower));
    }
  }

  Tape tape_;
  double& work_;
  std::vector<double> times_;
};

}  // namespace

std::vector<double> switch_times(const Formula& formula, double start, double end) {
  if (!formula.depends_on(Variable::t) || !(start < end)) return {};
  const Tape tape({formula});
  double work = 0;
  std::vector<double> candidates = table_times(tape, {start, end}, Breaks::jumps);
  candidates.resize(std::min(candidates.size(), 2 * most_times));
  std::transform(candidates.begin(), candidates.end(), candidates.begin(), tidied);
  for (std::size_t i = 0; i < tape.entries.size() && work < work_limit; ++i) {
    if (!is_step(tape.entries[i].op) || tape.entries[i].variables != bit(Variable::t)) continue;
    const auto found = StepSearch(tape.subexpressions[i], work).switches({start, end});
    candidates.insert(candidates.end(), found.begin(), found.end());
  }
  std::sort(candidates.begin(), candidates.end());

  const double hair = rounding * std::max(std::abs(start), std::abs(end));
  std::vector<double> times;
  work = 0;
  for (const double time : candidates) {
    if (time <= (times.empty() ? start : times.back()) + hair) continue;
    if (time >= end - hair || times.size() == most_times) break;
    // A step in a branch that is not taken at that time changes nothing.
    work += static_cast<double>(tape.entries.size());
    const Box around = everywhere_during({time - 2 * hair, time + 2 * hair});
    if (work > work_limit || (enclose(tape, around).rough & bit(Variable::t)) != 0) {
      times.push_back(time);
    }
  }
  return times;
}

}  // namespace slabflow::formula
