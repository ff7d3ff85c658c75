#pragma once

#include <array>
#include <optional>
#include <vector>

#include "slabflow/custom_goal.h"
#include "slabflow/formula/program.h"
#include "slabflow/gauge/sites.h"
#include "slabflow/problem/data.h"

namespace slabflow::gauge {

/// The numbers of a density's unknowns after the fields of problem::Quantity: what a closed part's
/// mean takes off the known and off the exact pressure, and the components of the normal.
enum Slot { pressure_level = 5, exact_pressure_level, first_normal, n_slots = first_normal + 3 };

using Arguments = std::array<Values, n_slots>;

/// a + factor * b
Arguments shifted(Arguments a, double factor, const Arguments& b);

/// A function of place, time and the solution.
class Density {
 public:
  /// Messages name `source`.
  Density(const formula::Formula& formula, const problem::Data& source);
  /// The goal must outlive this.
  explicit Density(const CustomGoal& custom);

  /// Those that it reads, ascending; and the ones among them that are fields.
  const std::vector<int>& slots() const { return slots_; }
  const std::vector<int>& fields() const { return fields_; }
  /// Zero for a custom goal.
  const formula::Formula& formula() const { return formula_; }

  /// Throws RunError if a value is not finite.
  Values operator()(Sites& sites, double time, const Arguments& at) const;
  /// By a field, in the mean on the way from `at` to `at` + `error`: in the middle, which is exact
  /// for a square, or by the secant if the density jumps.
  Values slope(int field, Sites& sites, double time, const Arguments& at,
               const Arguments& error) const;

 private:
  Values apply(const formula::Program& program, Sites& sites, double time,
               const Arguments& at) const;

  formula::Formula formula_;
  std::string name_;
  const CustomGoal* custom_ = nullptr;
  std::vector<int> slots_, fields_;
  formula::Program program_;
  std::array<formula::Program, pressure_level> slopes_;
  std::array<std::optional<double>, pressure_level> constant_slopes_;
  bool jumps_ = false;
};

}  // namespace slabflow::gauge
