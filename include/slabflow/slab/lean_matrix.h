#pragma once

#include <algorithm>

#include "slabflow/form/wrapped_integrands.h"
#include "slabflow/slab/discretisation.h"

/// The enriched matrix of a large flow with inertia would take most of a run's memory. Its solver
/// applies the forms instead, and assembles only what multigrid reads: nothing between the
/// components of the velocity.
namespace slabflow::slab {

inline bool is_cross_term(const Equation& equation, int row, int column) {
  return row != column && std::max(row, column) < equation.primary_components();
}

inline Couplings without_cross_terms(const Equation& equation, const Couplings& whole) {
  Couplings lean;
  for (const auto& [row, column] : whole.in_cells)
    if (!is_cross_term(equation, row, column)) lean.in_cells.insert({row, column});
  return lean;
}

inline bool is_lean(const Equation& equation, const Discretisation& on) {
  return !equation.is_linear && equation.is_flow && on.couplings.in_cells.count({0, 1}) == 0;
}

/// It refers to its arguments.
class LeanIntegrands : public WrappedIntegrands {
 public:
  LeanIntegrands(const Equation& equation, const Integrands& whole)
      : WrappedIntegrands(whole), equation_(equation) {}

  std::vector<Form> forms(const Region& region, const Times& times,
                          const Search& search) const override {
    std::vector<Form> forms = whole_.forms(region, times, search);
    const auto is_left_out = [&](const Product& product) {
      return is_cross_term(equation_, product.test_component, product.trial_component);
    };
    for (Form& form : forms)
      form.derivative.erase(
          std::remove_if(form.derivative.begin(), form.derivative.end(), is_left_out),
          form.derivative.end());
    return forms;
  }

 private:
  const Equation& equation_;
};

}  // namespace slabflow::slab
