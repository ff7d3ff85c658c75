#pragma once

#include "slabflow/form/wrapped_integrands.h"

namespace slabflow::slab {

/// Adds shift * u to the derivative of some integrands, and nothing to their value. A step of
/// Newton's method is then a linearly implicit Euler step in a pseudo-time.
class ShiftedIntegrands : public WrappedIntegrands {
 public:
  /// It refers to `whole`, and shifts its first `components`.
  ShiftedIntegrands(const Integrands& whole, int components, double shift)
      : WrappedIntegrands(whole), components_(components), shift_(shift) {}

  std::vector<Form> forms(const Region& region, const Times& times,
                          const Search& search) const override {
    std::vector<Form> forms = whole_.forms(region, times, search);
    if (region.batch.is_face() || shift_ == 0) return forms;
    for (Form& form : forms)
      for (int c = 0; c < components_; ++c)
        form.derivative.push_back({c, Operator::identity(), c, Operator::identity(shift_)});
    return forms;
  }

 private:
  int components_;
  double shift_;
};

}  // namespace slabflow::slab
