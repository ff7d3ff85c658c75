#pragma once

#include "slabflow/form/integrands.h"

namespace slabflow {

/// Other integrands with changed forms. It refers to them, and keeps their tests.
class WrappedIntegrands : public Integrands {
 public:
  explicit WrappedIntegrands(const Integrands& whole) : Integrands(whole), whole_(whole) {}

  std::vector<std::vector<Operator>> tests(const Region& region, const Times& times,
                                           const Search& search) const override {
    return whole_.tests(region, times, search);
  }

 protected:
  const Integrands& whole_;
};

}  // namespace slabflow
