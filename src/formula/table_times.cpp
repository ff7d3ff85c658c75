#include "slabflow/formula/table_times.h"

#include <algorithm>
#include <cmath>

#include "slabflow/formula/enclosure.h"
#include "slabflow/formula/table.h"

namespace slabflow::formula {
namespace {

/// Beyond a table's own breaks, as an argument that repeats it gives them.
constexpr std::size_t most_further_times = 1 << 20;
/// Interval arithmetic may never decide, so the search must keep finding something.
constexpr std::size_t first_visits = 20000;
constexpr std::size_t visits_a_time = 200;
/// A linear argument needs no more secants for one break; halving does the rest.
constexpr int most_secants = 3;

/// Finds where one argument passes the breaks.
class PassageSearch {
 public:
  PassageSearch(const Formula& argument, const std::vector<double>& breaks)
      : tape_({argument}), breaks_(breaks) {}

  std::vector<double> times(const Interval& whole) {
    if (tape_.entries.size() == 1) {
      return {breaks_.begin() + piece(whole.lower), breaks_.begin() + piece(whole.upper)};
    }
    pending_ = {{whole, value(whole.lower), value(whole.upper)}};
    for (std::size_t visits = 0; !pending_.empty(); ++visits) {
      if (visits > first_visits + visits_a_time * times_.size() ||
          times_.size() > breaks_.size() + most_further_times)
        break;
      const Bracket bracket = pending_.back();
      pending_.pop_back();
      visit(bracket);
    }
    return times_;
  }

 private:
  struct Bracket {
    Interval span;
    double before = 0;
    double after = 0;
    int secants = 0;
  };

  double value(double time) const { return tape_.value({0, 0, 0, time}); }
  std::ptrdiff_t piece(double argument) const {
    return std::upper_bound(breaks_.begin(), breaks_.end(), argument) - breaks_.begin();
  }

  void visit(const Bracket& bracket) {
    const auto& [span, before, after, secants] = bracket;
    const std::ptrdiff_t from = piece(before);
    const std::ptrdiff_t to = piece(after);
    const double first = std::nextafter(span.lower, infinity);
    if (first >= span.upper) {
      if (from != to) times_.push_back(span.upper);
      return;
    }
    if (from == to) {
      const Interval range = enclose(tape_, {{{}, {}, {}, span}}).range;
      if (piece(range.lower) == piece(range.upper)) return;
    }
    double share = 0.5;
    if (from != to && secants < most_secants && std::isfinite(after - before))
      share = (breaks_[(from + to - 1) / 2] - before) / (after - before);
    const double time = std::clamp(span.lower + share * (span.upper - span.lower), first,
                                   std::nextafter(span.upper, -infinity));
    const double between = value(time);
    const auto secants_of = [&](std::ptrdiff_t a, std::ptrdiff_t b) {
      return std::abs(b - a) < std::abs(to - from) ? 0 : bracket.secants + 1;
    };
    pending_.push_back({{time, span.upper}, between, after, secants_of(piece(between), to)});
    pending_.push_back({{span.lower, time}, before, between, secants_of(from, piece(between))});
  }

  Tape tape_;
  const std::vector<double>& breaks_;
  std::vector<Bracket> pending_;
  std::vector<double> times_;
};

}  // namespace

std::vector<double> table_times(const Tape& tape, const Interval& span, Breaks which) {
  std::vector<double> times;
  for (const Entry& entry : tape.entries) {
    for (int a = 0; entry.op == Op::table && a < entry.table->arguments(); ++a) {
      const std::uint32_t argument = entry.arguments[a];
      if (tape.entries[argument].variables != bit(Variable::t) ||
          (which == Breaks::jumps && !entry.table->axis(a).is_step))
        continue;
      const std::vector<double> found =
          PassageSearch(tape.subexpressions[argument], entry.table->breaks(a)).times(span);
      const auto middle = times.insert(times.end(), found.begin(), found.end());
      std::inplace_merge(times.begin(), middle, times.end());
    }
  }
  times.erase(std::unique(times.begin(), times.end()), times.end());
  if (!times.empty() && times.back() == span.upper) times.pop_back();
  return times;
}

bool has_table(const Tape& tape) {
  return std::any_of(tape.entries.begin(), tape.entries.end(),
                     [](const Entry& entry) { return entry.op == Op::table; });
}

bool is_step_table(const Tape& tape, const Entry& entry, VariableSet variables) {
  for (int a = 0; entry.op == Op::table && a < entry.table->arguments(); ++a) {
    if (entry.table->axis(a).is_step &&
        (tape.entries[entry.arguments[a]].variables & variables) != 0)
      return true;
  }
  return false;
}

}  // namespace slabflow::formula
