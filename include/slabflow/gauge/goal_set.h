#pragma once

#include <memory>
#include <vector>

#include "slabflow/gauge/gauge.h"

namespace slabflow::gauge {

/// The gauges of all goals of a case. All calls but the accessors are collective.
class GoalSet {
 public:
  struct Entry {
    /// The goal as one number.
    Gauge* number = nullptr;
    /// What its tolerance is for: that number, the values of a curve, or a field's error.
    Gauge* readings = nullptr;
  };

  /// A factor for each of a gauge's values.
  struct Pull {
    Gauge* gauge;
    std::vector<double> factors;
  };

  /// It refers to the equations, their problem and the custom goals.
  GoalSet(const goal::Equations& equations, const std::vector<CustomGoal>& custom_goals);

  /// One for each of the problem's goals, and none for `none`.
  const std::vector<Entry>& entries() const { return entries_; }
  /// Whether a derivative reads the solution's error, so that the slabs must keep that.
  bool needs_kept_error() const { return needs_kept_error_; }

  void evaluate();
  /// Evaluates only what that goal's number needs.
  double evaluate_number(std::size_t goal);

  /// See Gauge.
  void add_error(const ErrorStep& step);
  void sum_errors();

  /// It lasts until the next call.
  goal::Target target(const std::vector<Pull>& pulls, Purpose purpose);

 private:
  Gauge* keep(std::unique_ptr<Gauge> gauge);
  Entry add_goal(const goal::Setting& setting, const std::vector<CustomGoal>& custom_goals);
  Entry add_field(const goal::Setting& setting);
  Gauge* add_formula(const problem::Goal& goal);
  /// Those gauges with all their operands, each after its own.
  std::vector<Gauge*> with_operands(std::vector<Gauge*> gauges) const;

  /// Each after its operands.
  std::vector<std::unique_ptr<Gauge>> gauges_;
  std::vector<Entry> entries_;
  /// Those whose errors count.
  std::vector<Gauge*> estimated_;
  bool needs_kept_error_ = false;
};

}  // namespace slabflow::gauge
