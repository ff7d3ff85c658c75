#pragma once

#include <array>
#include <memory>
#include <mutex>
#include <vector>

#include "slabflow/formula/program.h"
#include "slabflow/formula/range_tree.h"

namespace slabflow::formula {

/// A function of one to three arguments, given on a grid. Beyond the ends it keeps the end's value.
/// Safe to use from many threads.
class Table {
 public:
  struct Axis {
    /// Increasing.
    std::vector<double> knots;
    /// Whether a value holds from its knot up to the next; otherwise it changes linearly.
    bool is_step = false;
  };

  /// The first argument runs fastest in `values`, which are finite.
  Table(std::vector<Axis> axes, std::vector<double> values);

  int arguments() const { return static_cast<int>(axes_.size()); }
  const Axis& axis(int argument) const { return axes_[argument]; }
  const std::vector<double>& values() const { return tree_.values(); }
  /// The knots at which the table jumps or kinks, somewhere along the other arguments.
  const std::vector<double>& breaks(int argument) const { return breaks_[argument]; }

  /// Arguments that the table lacks are ignored.
  double operator()(double a, double b = 0, double c = 0) const;

  /// Here bit i of `rough` stands for argument i. The range is that of the function itself, to
  /// rounding, with one argument, with steps, and inside a cell of the grid.
  Bounds bounds(const std::array<Interval, 3>& box) const;

  /// Null along steps, where it is zero.
  const std::shared_ptr<const Table>& derivative(int argument) const;

 private:
  std::vector<Axis> axes_;
  std::array<std::vector<double>, 3> breaks_;
  /// Flag i marks a break along argument i.
  RangeTree tree_;
  mutable std::array<std::once_flag, 3> is_derived_;
  mutable std::array<std::shared_ptr<const Table>, 3> derivatives_;
};

}  // namespace slabflow::formula
