#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "slabflow/basis/times.h"
#include "slabflow/formula/program.h"
#include "slabflow/formula/table_times.h"
#include "slabflow/support/bounded_cache.h"

namespace slabflow {

/// A function of t alone on one time cell, found by bisection.
struct TimeProfile {
  /// The L2 projection onto the polynomials through the points of a Gauss rule, at those points.
  std::vector<double> at(const Rule1D& rule) const;

  /// Of the Legendre polynomials.
  std::vector<double> coefficients;
  bool is_finite = true;
  /// Whether it took more than a few pieces.
  bool is_intricate = false;
  /// The mean of the absolute value.
  double size = 0;
  /// By how much the mean may be off, where bisection ended at its budget or at rounding.
  double missed = 0;
  /// Of the function less its cubic part: the mean of the absolute value, and the largest integral
  /// from the start, over the time cell's length.
  double ripple = 0;
  double swing = 0;
};

/// A factor of a datum that depends on t alone. All cells share its profile, so that it can be
/// followed through tens of thousands of pulses in one time cell. Safe to use from many threads.
class TimeFactor {
 public:
  explicit TimeFactor(const formula::Formula& formula);

  std::shared_ptr<const TimeProfile> on(const Times& times) const;
  bool has_table() const { return formula::has_table(tape_); }

 private:
  formula::Tape tape_;
  formula::Program program_;
  mutable BoundedCache<std::pair<double, double>, const TimeProfile> profiles_;
};

}  // namespace slabflow
