#pragma once

#include <utility>
#include <vector>

#include "slabflow/goal/goal.h"

namespace slabflow::goal {

/// A sum of multiples of functionals of one equation. The calls are those of Functional.
class Sum {
 public:
  struct Term {
    double factor;
    const Functional* functional;
  };

  /// By step and cell. A step may have none.
  using CellDoubts = std::vector<std::vector<double>>;

  void add(double factor, const Functional& functional);
  /// They are to be refined away, and must outlive the sum.
  void add_doubts(double factor, const CellDoubts& doubts) {
    doubts_.emplace_back(factor, &doubts);
  }
  /// An error of the sum's own rules in time, by the number of the step.
  void add_time_errors(const std::vector<double>& errors);

  bool empty() const { return terms_.empty(); }
  std::vector<Term> terms_on(const slab::Step& step) const;

  /// It refers to this sum.
  slab::DualData dual_data() const;
  void add_derivative(const slab::Step& step, BlockField& covector) const;
  void add_velocity_derivative(const slab::Step& step, BlockField& covector) const;
  void add_own_error(const slab::Step& step, slab::Indicators& indicators) const;
  std::vector<Weighting> weightings(const slab::Step& step) const;

 private:
  using Derivative = void (Functional::*)(const slab::Step&, BlockField&) const;
  void add_terms(Derivative derivative, const slab::Step& step, BlockField& covector) const;
  Vector dual_boundary_values(const slab::Step& step, const SystemDoFs& dofs,
                              int time_degree) const;
  BlockField tested_part(const slab::Step& step) const;

  std::vector<Term> terms_;
  std::vector<double> time_errors_;
  std::vector<std::pair<double, const CellDoubts*>> doubts_;
};

/// What a dual problem is solved for. It refers to the functionals.
struct Target {
  void add(double factor, const Functional& functional);
  Sum& sum_for(const slab::Equation& equation) {
    return equation.has_multiplier() ? of_flow : of_transport;
  }

  Sum of_flow, of_transport;
};

}  // namespace slabflow::goal
