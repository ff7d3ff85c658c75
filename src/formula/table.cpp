#include "slabflow/formula/table.h"

#include <algorithm>
#include <boost/container/static_vector.hpp>
#include <cmath>
#include <functional>
#include <utility>

#include "slabflow/formula/enclosure.h"
#include "slabflow/support/assertion.h"

namespace slabflow::formula {
namespace {

using Axis = Table::Axis;
using Index = RangeTree::Index;

constexpr double rounding = 8 * std::numeric_limits<double>::epsilon();

Index sizes_of(const std::vector<Axis>& axes) {
  Index sizes{1, 1, 1};
  for (std::size_t a = 0; a < axes.size(); ++a) sizes[a] = axes[a].knots.size();
  return sizes;
}

std::size_t stride_of(const Index& sizes, std::size_t argument) {
  return argument == 0 ? 1 : sizes[0] * (argument == 1 ? 1 : sizes[1]);
}

/// Whether the function jumps or kinks at knot i, given the values there and at its neighbours.
bool breaks_at(const Axis& axis, std::size_t i, double before, double value, double after) {
  const std::vector<double>& knots = axis.knots;
  if (axis.is_step) return value != before;
  if (i == 0 || i + 1 == knots.size()) return before != after;
  const double slope = (after - before) / (knots[i + 1] - knots[i - 1]);
  const double off_the_chord = value - before - slope * (knots[i] - knots[i - 1]);
  return std::abs(off_the_chord) > rounding * (std::abs(value) + std::abs(slope * knots[i]));
}

RangeTree tree_of(const std::vector<Axis>& axes, std::vector<double> values) {
  SLABFLOW_ASSERT(!axes.empty() && axes.size() <= 3);
  const Index sizes = sizes_of(axes);
  SLABFLOW_ASSERT(values.size() == sizes[0] * sizes[1] * sizes[2]);
  std::vector<std::uint8_t> flags(values.size());
  for (std::size_t a = 0; a < axes.size(); ++a) {
    const std::vector<double>& knots = axes[a].knots;
    SLABFLOW_ASSERT(std::adjacent_find(knots.begin(), knots.end(), std::greater_equal()) ==
                    knots.end());
    const std::size_t stride = stride_of(sizes, a);
    for (std::size_t at = 0; at < values.size(); ++at) {
      const std::size_t i = at / stride % sizes[a];
      if (breaks_at(axes[a], i, values[i > 0 ? at - stride : at], values[at],
                    values[i + 1 < sizes[a] ? at + stride : at]))
        flags[at] |= 1U << a;
    }
  }
  return {sizes, std::move(values), std::move(flags)};
}

/// An argument lies this share of the way from a knot to the next.
struct Place {
  std::size_t knot = 0;
  double share = 0;
};

Place place_of(const Axis& axis, double x) {
  const std::vector<double>& knots = axis.knots;
  const std::size_t last = knots.size() - 1;
  if (x <= knots.front()) return {};
  if (x >= knots.back()) return {last, 0};
  // Most grids are even.
  const double guess = (x - knots.front()) / (knots.back() - knots.front());
  std::size_t i = guess < 1 ? static_cast<std::size_t>(guess * static_cast<double>(last)) : 0;
  if (i >= last || x < knots[i] || x >= knots[i + 1])
    i = std::upper_bound(knots.begin(), knots.end(), x) - knots.begin() - 1;
  return {i, axis.is_step ? 0 : (x - knots[i]) / (knots[i + 1] - knots[i])};
}

/// Never leaves the range of its ends.
double between(double a, double b, double share) {
  return std::clamp(a + share * (b - a), std::min(a, b), std::max(a, b));
}

/// Knots from `first` up to `end`, any of which may be taken with this weight.
struct Term {
  std::size_t first = 0;
  std::size_t end = 1;
  double weight = 1;
};
using Mixture = boost::container::static_vector<Term, 2>;

Mixture mixture_at(const Place& place) {
  Mixture terms{{place.knot, place.knot + 1, 1 - place.share}};
  if (place.share > 0) terms.push_back({place.knot + 1, place.knot + 2, place.share});
  return terms;
}

/// What an interval covers of an axis.
struct Stretch {
  /// Where extremes can lie: at its ends, and at the knots between them.
  boost::container::static_vector<Mixture, 3> candidates{Mixture(1)};
  /// The knots whose values count, and those at which a break would show.
  Term touched, inner{0, 0};
};

Stretch stretch_of(const Axis& axis, const Interval& span) {
  const Place low = place_of(axis, span.lower);
  const Place high = place_of(axis, span.upper);
  Stretch stretch;
  stretch.touched = {low.knot, high.knot + (high.share > 0 ? 2 : 1)};
  if (axis.is_step) {
    stretch.candidates = {Mixture{stretch.touched}};
    stretch.inner = {low.knot + 1, high.knot + 1};
    return stretch;
  }
  stretch.inner = {low.knot + (span.lower < axis.knots[low.knot] ? 0 : 1),
                   high.knot + (span.upper > axis.knots[high.knot] ? 1 : 0)};
  stretch.candidates = {mixture_at(low)};
  if (span.upper > span.lower) stretch.candidates.push_back(mixture_at(high));
  if (stretch.inner.first < stretch.inner.end) stretch.candidates.push_back(Mixture{stretch.inner});
  return stretch;
}

RangeTree::Block block_of(const Term& a, const Term& b, const Term& c) {
  return {{a.first, b.first, c.first}, {a.end, b.end, c.end}};
}

Interval range_of(const RangeTree& tree, const Mixture& first, const Mixture& second,
                  const Mixture& third) {
  Interval sum;
  for (const Term& a : first)
    for (const Term& b : second)
      for (const Term& c : third) {
        const RangeTree::Summary summary = tree.summary(block_of(a, b, c));
        sum.lower += a.weight * b.weight * c.weight * summary.lower;
        sum.upper += a.weight * b.weight * c.weight * summary.upper;
      }
  return sum;
}

/// Of a block that has one knot along the axis: the largest change of the slope there. Infinite if
/// the block is too large for a quick look.
double sharpest_kink(const RangeTree& tree, const Axis& axis, int argument,
                     const RangeTree::Block& block) {
  constexpr std::size_t most_knots = 4;
  for (int a = 0; a < 3; ++a)
    if (block.end[a] - block.first[a] > (a == argument ? 1 : most_knots)) return infinity;
  const std::size_t knot = block.first[argument];
  if (knot == 0 || knot + 1 == axis.knots.size()) return infinity;
  double sharpest = 0;
  for (Index at = block.first; at[2] < block.end[2]; ++at[2])
    for (at[1] = block.first[1]; at[1] < block.end[1]; ++at[1])
      for (at[0] = block.first[0]; at[0] < block.end[0]; ++at[0]) {
        const auto slope_to = [&](std::size_t other) {
          Index there = at;
          there[argument] = other;
          return (tree[there] - tree[at]) / (axis.knots[other] - axis.knots[knot]);
        };
        sharpest = std::max(sharpest, std::abs(slope_to(knot + 1) - slope_to(knot - 1)));
      }
  return sharpest;
}

/// A map has a kink at every grid line, and bisecting them all takes most of a run. A Gauss rule
/// misses about a thousandth of a kink's change of slope times the box's width. Where that product
/// is below this share of the values, the estimate's finer rule is enough to see it.
constexpr double slight_kink = 0.02;
/// With fewer kinks, bisection is cheap, and two rules might agree on all of them by chance.
constexpr std::size_t many_kinks = 16;

}  // namespace

Table::Table(std::vector<Axis> axes, std::vector<double> values)
    : axes_(std::move(axes)), tree_(tree_of(axes_, std::move(values))) {
  const Index sizes = sizes_of(axes_);
  for (int a = 0; a < arguments(); ++a)
    for (std::size_t i = 0; i < sizes[a]; ++i) {
      RangeTree::Block slice{{}, sizes};
      slice.first[a] = i;
      slice.end[a] = i + 1;
      if (tree_.has_flag(slice, 1U << a)) breaks_[a].push_back(axes_[a].knots[i]);
    }
}

double Table::operator()(double a, double b, double c) const {
  const std::array<double, 3> x{a, b, c};
  std::array<Place, 3> at{};
  for (int i = 0; i < arguments(); ++i) {
    if (std::isnan(x[i])) return x[i];
    at[i] = place_of(axes_[i], x[i]);
  }
  const auto along = [&](int i, const auto& value_at) {
    const double first = value_at(at[i].knot);
    return at[i].share > 0 ? between(first, value_at(at[i].knot + 1), at[i].share) : first;
  };
  return along(2, [&](std::size_t k) {
    return along(1, [&](std::size_t j) {
      return along(0, [&](std::size_t i) { return tree_[{i, j, k}]; });
    });
  });
}

Bounds Table::bounds(const std::array<Interval, 3>& box) const {
  std::array<Stretch, 3> stretches;
  for (int a = 0; a < arguments(); ++a) stretches[a] = stretch_of(axes_[a], box[a]);
  const auto& [first, second, third] = stretches;
  const RangeTree::Block touched = block_of(first.touched, second.touched, third.touched);
  const RangeTree::Summary outer = tree_.summary(touched);
  Bounds bounds{{outer.lower, outer.upper}};
  if (outer.lower == outer.upper) return bounds;

  // An offset, as of kelvins, makes no kink slight.
  const auto size = [&] {
    const RangeTree::Summary all = tree_.summary({{}, sizes_of(axes_)});
    return std::min(std::max(outer.lower, -outer.upper), all.upper - all.lower);
  };
  bool is_exact = true;
  for (int a = 0; a < arguments(); ++a) {
    is_exact = is_exact && axes_[a].is_step;
    RangeTree::Block inner = touched;
    inner.first[a] = stretches[a].inner.first;
    inner.end[a] = stretches[a].inner.end;
    if ((outer.flags >> a & 1) == 0 || !tree_.has_flag(inner, 1U << a)) continue;
    const bool is_slight =
        !axes_[a].is_step && breaks_[a].size() >= many_kinks &&
        sharpest_kink(tree_, axes_[a], a, inner) * (box[a].upper - box[a].lower) <
            slight_kink * size();
    if (!is_slight) bounds.rough |= 1U << a;
  }
  if (is_exact) return bounds;

  Interval range{infinity, -infinity};
  for (const Mixture& a : first.candidates)
    for (const Mixture& b : second.candidates)
      for (const Mixture& c : third.candidates) {
        const Interval part = range_of(tree_, a, b, c);
        range = {std::min(range.lower, part.lower), std::max(range.upper, part.upper)};
      }
  const double slack = 2 * rounding * std::max(-outer.lower, outer.upper);
  bounds.range = {std::max(outer.lower, range.lower - slack),
                  std::min(outer.upper, range.upper + slack)};
  return bounds;
}

const std::shared_ptr<const Table>& Table::derivative(int argument) const {
  SLABFLOW_ASSERT(0 <= argument && argument < arguments());
  std::call_once(is_derived_[argument], [&] {
    if (axes_[argument].is_step) return;
    // Steps of the slopes, with a zero before the first knot and from the last on.
    const std::vector<double>& knots = axes_[argument].knots;
    std::vector<Axis> axes = axes_;
    axes[argument].is_step = true;
    axes[argument].knots.insert(axes[argument].knots.begin(), -infinity);
    const std::size_t n = knots.size();
    const std::size_t stride = stride_of(sizes_of(axes_), argument);
    const std::vector<double>& old = values();
    std::vector<double> slopes(old.size() / n * (n + 1));
    for (std::size_t at = 0; at < old.size(); ++at) {
      const std::size_t i = at / stride % n;
      if (i + 1 == n) continue;
      slopes[at + stride * (1 + at / stride / n)] =
          (old[at + stride] - old[at]) / (knots[i + 1] - knots[i]);
    }
    derivatives_[argument] = std::make_shared<const Table>(std::move(axes), std::move(slopes));
  });
  return derivatives_[argument];
}

}  // namespace slabflow::formula
