#pragma once

#include <complex>
#include <memory>
#include <vector>

#include "slabflow/algebra/sparse.h"
#include "slabflow/support/threads.h"

namespace slabflow::algebra {

/// UMFPACK's symbolic factorisations of one pattern, made when first needed.
class Analysis {
 public:
  Analysis(std::shared_ptr<const Pattern> pattern, bool saddle_point);
  ~Analysis();
  Analysis(const Analysis&) = delete;
  Analysis& operator=(const Analysis&) = delete;

 private:
  friend class Factorisation;
  void* symbolic(bool is_complex) const;

  std::shared_ptr<const Pattern> pattern_;
  std::vector<double> control_;
  mutable threads::Once real_once_, complex_once_;
  mutable void* real_ = nullptr;
  mutable void* complex_ = nullptr;
};

/// The LU factors of shift * mass + stiffness.
class Factorisation {
 public:
  Factorisation(const Analysis& analysis, std::complex<double> shift, const Sparse& mass,
                const Sparse& stiffness);
  ~Factorisation();
  Factorisation(const Factorisation&) = delete;
  Factorisation& operator=(const Factorisation&) = delete;

  /// With a complex shift, real and imaginary parts alternate in both vectors.
  Vector solve(const Vector& right_side) const;

 private:
  bool is_complex_;
  std::vector<double> control_;
  void* numeric_ = nullptr;
};

}  // namespace slabflow::algebra
