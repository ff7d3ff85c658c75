#pragma once

#include <array>

#include "slabflow/form/symbols.h"

namespace slabflow::transport {

/// By rows.
using TensorValues = std::array<VectorValues, 3>;

struct Dispersivities {
  Values longitudinal, transverse, vertical;
};

/// D = eps I + M at the points of a region, at one time. The dispersion M is Burnett and Frind's,
///   M_ii = (sum over k of a_ik v_k^2) / |v|,   M_ik = (aL - a_ik) v_i v_k / |v|,
/// where a_ii = aL, and a_ik is the vertical dispersivity if one of the axes is z, and else aT.
/// M and its derivatives are zero where v is.
class DiffusionTensor {
 public:
  explicit DiffusionTensor(Values eps) : eps_(std::move(eps)) {}
  DiffusionTensor(int dim, Values eps, Dispersivities dispersivities, const VectorValues& v);

  bool is_isotropic() const { return dim_ == 0; }
  const Values& eps() const { return eps_; }
  /// M, and its product with a vector.
  const TensorValues& dispersion() const { return dispersion_; }
  VectorValues dispersed(const VectorValues& vector) const;

  VectorValues operator*(const VectorValues& vector) const;
  /// n . D grad f
  template <typename Expression>
  Expression conormal(const VectorValues& n, const Symbol<Expression>& f) const {
    Expression result = eps_ * dot(n, grad(f));
    if (!is_isotropic()) result += dot(dispersed(n), grad(f));
    return result;
  }
  /// n . D n, for a unit vector.
  Values across(const VectorValues& n) const { return eps_ + dot(n, dispersed(n)); }
  /// The eigenvalue that belongs to v, and bounds on all.
  Values along_flow() const { return eps_ + dispersivities_.longitudinal * speed_; }
  Values least() const;
  Values largest() const;

  /// Entry k is (dD / dv_k) vector.
  TensorValues derivatives_by_velocity(const VectorValues& vector) const;
  /// div M. Entry d of either argument is a derivative by the coordinate d.
  VectorValues divergence(const TensorValues& slopes_of_v,
                          const std::array<Dispersivities, 3>& slopes_of_dispersivities) const;

 private:
  /// Row i of the derivative of M by v, in the direction psi.
  VectorValues row_of_derivative(int i, const VectorValues& psi) const;

  /// Zero without dispersion.
  int dim_ = 0;
  Values eps_, speed_;
  Dispersivities dispersivities_;
  /// v / |v|
  VectorValues direction_;
  /// M / |v|, and M.
  TensorValues shape_, dispersion_;
};

}  // namespace slabflow::transport
