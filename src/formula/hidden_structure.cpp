#include "slabflow/formula/hidden_structure.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "slabflow/formula/enclosure.h"
#include "slabflow/support/assertion.h"

namespace slabflow::formula {
namespace {

constexpr int time_axis = 3;
constexpr VariableSet time = bit(Variable::t);
/// Both ends, so that a jump that clips a corner shows, and beyond them, so that a stripe whose
/// other edge is next door does.
constexpr std::array<double, 5> places{-0.6, 0, 0.47, 1, 1.6};
/// Less than this part of the range is put down to the slack of interval arithmetic.
constexpr double noticeable = 0.2;

bool has(VariableSet variables, int axis) { return (variables >> axis & 1) != 0; }
double width(const Interval& range) { return range.upper - range.lower; }
double point_in(const Interval& range, double place) { return range.lower + place * width(range); }

/// The box with each of the variables fixed at one value.
Box pinned(Box box, VariableSet variables) {
  for (int axis = 0; axis <= time_axis; ++axis)
    if (has(variables, axis)) box[axis].lower = box[axis].upper = point_in(box[axis], places[2]);
  return box;
}

std::array<Box, 2> halves(const Box& box, int axis) {
  SLABFLOW_ASSERT(0 <= axis && axis <= time_axis);
  std::array<Box, 2> result{box, box};
  result[0][axis].upper = result[1][axis].lower = point_in(box[axis], 0.5);
  return result;
}

/// Samples on a tensor grid, with one point along a variable that is fixed.
class Grid {
 public:
  Grid(const Program& program, const Box& box, const Box& limits) {
    for (int axis = 0; axis <= time_axis; ++axis)
      strides_[axis + 1] = strides_[axis] * (width(box[axis]) > 0 ? places.size() : 1);
    std::array<std::vector<double>, 4> at;
    for (int axis = 0; axis <= time_axis; ++axis) {
      const bool is_time = axis == time_axis;
      at[axis].resize(is_time ? count(axis) : strides_[time_axis]);
      for (std::size_t i = 0; i < at[axis].size(); ++i)
        at[axis][i] = std::max(
            limits[axis].lower,
            std::min(limits[axis].upper,
                     point_in(box[axis], places[is_time ? i : i / strides_[axis] % count(axis)])));
    }
    values_.resize(strides_.back());
    program.evaluate({at[0].data(), at[1].data(), at[2].data()}, at[0].size(), at[3].data(),
                     at[3].size(), values_.data());
  }

  /// Of the finite values; its ends cross if there are none.
  Interval range() const {
    Interval range{infinity, -infinity};
    for (const double value : values_)
      if (std::isfinite(value))
        range = {std::min(range.lower, value), std::max(range.upper, value)};
    return range;
  }

  /// The most by which the values both rise and fall along a line.
  double reversal() const {
    double largest = 0;
    for (int axis = 0; axis <= time_axis; ++axis)
      for (std::size_t block = 0; block < values_.size(); block += strides_[axis + 1])
        for (std::size_t first = block; first < block + strides_[axis]; ++first)
          largest = std::max(largest, reversal(first, axis));
    return largest;
  }

 private:
  std::size_t count(int axis) const { return strides_[axis + 1] / strides_[axis]; }

  double reversal(std::size_t first, int axis) const {
    double rise = 0;
    double fall = 0;
    for (std::size_t i = first + strides_[axis]; i < first + strides_[axis + 1];
         i += strides_[axis]) {
      const double change = values_[i] - values_[i - strides_[axis]];
      if (std::isfinite(change)) (change > 0 ? rise : fall) += std::abs(change);
    }
    return std::min(rise, fall);
  }

  std::array<std::size_t, 5> strides_{1};
  std::vector<double> values_;
};

/// Whether some eighth of the box, along each variable, keeps much of its range. Around a kink it
/// keeps a quarter at most.
bool is_steep(const Program& program, Box box, const Bounds& bounds) {
  constexpr int halvings = 3;
  constexpr double kept = 0.4;
  for (int level = 0; level < halvings; ++level)
    for (int axis = 0; axis <= time_axis; ++axis) {
      if (!has(bounds.rough, axis)) continue;
      const auto [low, high] = halves(box, axis);
      const double of_low = width(program.bounds(low).range);
      const double of_high = width(program.bounds(high).range);
      if (std::max(of_low, of_high) < kept * width(bounds.range)) return false;
      box = of_low >= of_high ? low : high;
    }
  return true;
}

double excess(const Interval& range, const Interval& seen) {
  return std::max(range.upper - seen.upper, seen.lower - range.lower);
}

/// The part of the box's volume in which the values may be further than `margin` from those seen.
/// Halving sheds the slack of the bounds, and keeps what is really there.
double unseen_volume(const Program& program, const Box& box, VariableSet variables,
                     const Interval& seen, double margin) {
  constexpr std::size_t most_boxes = 16;
  constexpr int most_halvings = 16;
  std::vector<Box> boxes{box};
  double volume = 1;
  for (int turn = 0; turn < 4 * most_halvings && boxes.size() <= most_boxes; ++turn) {
    if (!has(variables, turn % 4)) continue;
    volume /= 2;
    for (const Box& whole : std::exchange(boxes, {}))
      for (const Box& half : halves(whole, turn % 4))
        if (excess(program.bounds(half).range, seen) > margin) boxes.push_back(half);
  }
  const auto counts = [&](const Box& part) { return !is_undecidable(program, part); };
  return volume * static_cast<double>(std::count_if(boxes.begin(), boxes.end(), counts));
}

double hidden_size(const Program& program, const Box& box, const Box& limits) {
  const Bounds bounds = program.bounds(box);
  if (bounds.rough == 0) return 0;
  const Grid grid(program, box, limits);
  const Interval seen = grid.range();
  if (seen.lower > seen.upper) return 0;
  // Where the bounds say nothing, as near a pole, the samples are all there is to go by.
  if (!std::isfinite(width(bounds.range))) return grid.reversal();

  const double least = noticeable * width(bounds.range);
  const double unseen = excess(bounds.range, seen);
  const bool oscillates = grid.reversal() > least;
  if ((unseen <= least && !oscillates) || !is_steep(program, box, bounds)) return 0;
  if (is_undecidable(program, box)) return grid.reversal();
  double size = oscillates ? std::min(width(seen), width(bounds.range)) / 2 : 0;
  if (unseen > least) size += unseen * unseen_volume(program, box, bounds.rough, seen, unseen / 2);
  return size;
}

}  // namespace

bool is_undecidable(const Program& program, Box box) {
  // No simple fractions, and not on a diagonal.
  constexpr std::array<double, 4> place{0.41421356237, 0.73205080757, 0.23606797750, 0.64575131106};
  constexpr double tiny = 1e-9;
  constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
  for (int axis = 0; axis <= time_axis; ++axis) {
    if (width(box[axis]) == 0) continue;
    const double point = point_in(box[axis], place[axis]);
    box[axis] = {point, point + std::max(rounding * std::abs(point), tiny * width(box[axis]))};
  }
  return program.bounds(box).rough != 0;
}

Hidden hidden_structure(const Program& program, const Box& box, const Box& limits) {
  const VariableSet rough = program.bounds(box).rough;
  if (rough == 0) return {};
  const double size = hidden_size(program, pinned(box, ~rough), limits);
  if (size == 0) return {};
  // A pattern that drifts slowly is rough in t too, but not at a fixed place.
  const bool in_space = program.bounds(pinned(box, time)).rough != 0 || !has(rough, time_axis);
  const bool in_time = program.bounds(pinned(box, ~time)).rough != 0 || rough == time;
  if (in_space == in_time) return {size / 2, size / 2};
  return in_space ? Hidden{size, 0} : Hidden{0, size};
}

}  // namespace slabflow::formula
