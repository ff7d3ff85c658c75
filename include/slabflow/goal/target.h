#pragma once

#include <vector>

#include "slabflow/goal/goal.h"

namespace slabflow::goal {

/// A sum of multiples of functionals of one equation. The calls are those of Functional.
class Sum {
 public:
  /// By the number of the step.
  using OwnErrors = std::vector<slab::Indicators>;

  struct Term {
    double factor;
    const Functional* functional;
    /// What stands for its add_own_error(), or null.
    const OwnErrors* own_errors;
  };

  void add(double factor, const Functional& functional, const OwnErrors* own_errors = nullptr);
  /// An error of the sum's own rules in time, by the number of the step.
  void add_time_errors(const std::vector<double>& errors);

  bool empty() const { return terms_.empty(); }
  std::vector<Term> terms_on(const slab::Step& step) const;

  /// It refers to this sum.
  slab::DualData dual_data() const;
  /// By the unknowns.
  void add_derivative(const slab::Step& step, BlockField& covector) const;
  /// Its two parts: that of the fluxes by the unknowns, and that of the others by the fields.
  void add_derivative_of_fluxes(const slab::Step& step, BlockField& covector) const;
  void add_derivative_by_fields(const slab::Step& step, BlockField& covector) const;
  void add_velocity_derivative(const slab::Step& step, BlockField& covector) const;
  void add_own_error(const slab::Step& step, slab::Indicators& indicators) const;
  std::vector<Weighting> weightings(const slab::Step& step) const;

 private:
  using Derivative = void (Functional::*)(const slab::Step&, BlockField&) const;
  static void add_terms(const std::vector<Term>& terms, Derivative derivative,
                        const slab::Step& step, BlockField& covector);
  std::vector<Term> terms_on(const slab::Step& step, bool read_fields) const;
  Vector dual_boundary_values(const slab::Step& step, const SystemDoFs& dofs,
                              int time_degree) const;
  BlockField tested_part(const slab::Step& step) const;

  std::vector<Term> terms_;
  std::vector<double> time_errors_;
};

/// What a dual problem is solved for. It refers to the functionals.
struct Target {
  /// With its flow part. The own errors are those on the flow's steps and on the transport's.
  void add(double factor, const Functional& functional, const Sum::OwnErrors* on_flow = nullptr,
           const Sum::OwnErrors* on_transport = nullptr);
  Sum& sum_for(const slab::Equation& equation) { return equation.is_flow ? of_flow : of_transport; }

  Sum of_flow, of_transport;
};

}  // namespace slabflow::goal
