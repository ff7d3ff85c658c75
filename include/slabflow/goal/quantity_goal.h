#pragma once

#include "slabflow/flow/known_pressure.h"
#include "slabflow/goal/goal.h"

namespace slabflow::goal {

/// A goal that is linear in Goal/Quantity. It reads the terms of one equation itself, and has a
/// part of its own kind for those of the flow if the quantity holds both.
class QuantityGoal : public Goal {
 public:
  using Maker = std::unique_ptr<Goal> (*)(const Setting&);

  QuantityGoal(const Setting& setting, Maker make_part);

  double evaluate(slab::Slabs& slabs) final;
  std::optional<double> exact_value(slab::Slabs& slabs) const final;
  const Functional* flow_part() const final { return flow_part_.get(); }

 protected:
  /// The exact solution, as far as the terms read it.
  struct Exact {
    /// The sum of all terms but the pressure's.
    formula::Formula sum;
    const problem::Data* source = nullptr;
    flow::KnownPressure pressure;
  };

  virtual double evaluate_own(slab::Slabs& slabs) = 0;
  virtual double exact_own_value(const Exact& exact, slab::Slabs& slabs) const = 0;

  bool reads_pressure() const { return equation().is_flow && !factors_.back().is_zero(); }
  /// What the flow's discrete pressure lacks.
  const flow::KnownPressure& known_pressure() const;
  /// Adds to the time's error what a finer rule changes in a step's share of J, if formulas in t
  /// enter it that no dual sees.
  void add_error_of_time_rule(const slab::Step& step,
                              const std::function<double(const slab::Accuracy&)>& share,
                              slab::Indicators& indicators) const;

  formula::Formula rest_;
  /// One for each of the equation's fields.
  std::vector<formula::Formula> factors_;

 private:
  std::optional<Exact> exact_terms() const;

  std::unique_ptr<Goal> flow_part_;
};

}  // namespace slabflow::goal
