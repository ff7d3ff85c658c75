#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <vector>

#include "slabflow/formula/formula.h"
#include "slabflow/formula/zone.h"

namespace slabflow::formula {

struct Interval {
  double lower = 0;
  double upper = 0;
};

/// Ranges of x, y, z and t.
using Box = std::array<Interval, 4>;

/// Bit i stands for Variable i.
using VariableSet = unsigned;
/// Stands for every `in(NAME)`.
constexpr VariableSet region_bit = 1U << 31;

/// What interval arithmetic can say about a program over a box.
struct Bounds {
  /// Holds every value of every output.
  Interval range;
  /// The variables along which an output may jump, kink or peak too sharply for a few Gauss
  /// points. Zero means that sampling misses nothing.
  VariableSet rough = 0;
};

/// Formulas compiled together, with shared subexpressions. Safe to use from many threads.
class Program {
 public:
  explicit Program(const std::vector<Formula>& outputs = {});

  /// Evaluates at all `n_times` x `n_points` pairs. `points[d]` holds coordinate d of every point;
  /// `points[2]` is null in 2D. Output k at time m and point i goes to
  /// `values[(k * n_times + m) * n_points + i]`. `unknowns[j]` holds unknown j at every point.
  void evaluate(const std::array<const double*, 3>& points, std::size_t n_points,
                const double* times, std::size_t n_times, double* values,
                const double* const* unknowns = nullptr) const;

  Bounds bounds(const Box& box) const;

  /// The variables that some output depends on.
  VariableSet variables() const;

  /// The program with each `in(NAME)` decided. One that depends on a region can be bounded as it
  /// is, but evaluated only within a zone.
  const Program& within(const Zone& zone) const;

 private:
  struct Code;
  std::shared_ptr<const Code> code_;
};

}  // namespace slabflow::formula
