#include "slabflow/transport/diffusion_tensor.h"

#include <algorithm>

#include "slabflow/support/assertion.h"

namespace slabflow::transport {
namespace {

const Values& between(const Dispersivities& a, int i, int k) {
  if (i == k) return a.longitudinal;
  return i == 2 || k == 2 ? a.vertical : a.transverse;
}

/// Row i of the symmetric bilinear B(e, f) for which M = |v| B(v / |v|, v / |v|).
VectorValues row_of_form(int dim, const Dispersivities& a, int i, const VectorValues& e,
                         const VectorValues& f) {
  VectorValues row;
  for (int k = 0; k < dim; ++k) {
    row[i].add_product(between(a, i, k), e[k] * f[k]);
    if (k != i) row[k] = 0.5 * (a.longitudinal - between(a, i, k)) * (e[i] * f[k] + e[k] * f[i]);
  }
  return row;
}

/// Zero where the speed is.
Values inverse_of(Values speed) {
  for (std::size_t q = 0; q < speed.size(); ++q)
    for (int lane = 0; lane < VectorizedDouble::count; ++lane)
      if (double& value = speed.data()[q][lane]; value > 0) value = 1 / value;
  return speed;
}

template <typename Choice>
Values extreme_of(int dim, const Dispersivities& a, const Choice& choose) {
  const Values& third = dim == 3 ? a.vertical : a.transverse;
  Values result =
      Values::uninitialised(std::max({a.longitudinal.size(), a.transverse.size(), third.size()}));
  for (std::size_t q = 0; q < result.size(); ++q)
    for (int lane = 0; lane < VectorizedDouble::count; ++lane)
      result.data()[q][lane] =
          choose(choose(a.longitudinal[q][lane], a.transverse[q][lane]), third[q][lane]);
  return result;
}

}  // namespace

DiffusionTensor::DiffusionTensor(int dim, Values eps, Dispersivities dispersivities,
                                 const VectorValues& v)
    : dim_(dim),
      eps_(std::move(eps)),
      speed_(square_root(dot(v, v))),
      dispersivities_(std::move(dispersivities)),
      direction_(inverse_of(speed_) * v) {
  SLABFLOW_ASSERT(dim == 2 || dim == 3);
  for (int i = 0; i < dim; ++i) {
    shape_[i] = row_of_form(dim, dispersivities_, i, direction_, direction_);
    dispersion_[i] = speed_ * shape_[i];
  }
}

VectorValues DiffusionTensor::dispersed(const VectorValues& vector) const {
  return {dot(dispersion_[0], vector), dot(dispersion_[1], vector), dot(dispersion_[2], vector)};
}

VectorValues DiffusionTensor::operator*(const VectorValues& vector) const {
  VectorValues product = dispersed(vector);
  for (int d = 0; d < 3; ++d) product[d].add_product(eps_, vector[d]);
  return product;
}

Values DiffusionTensor::least() const {
  const auto smaller = [](double a, double b) { return std::min(a, b); };
  return eps_ + extreme_of(dim_, dispersivities_, smaller) * speed_;
}

Values DiffusionTensor::largest() const {
  const auto larger = [](double a, double b) { return std::max(a, b); };
  return eps_ + extreme_of(dim_, dispersivities_, larger) * speed_;
}

/// M = B(v, v) / |v| has the derivative 2 B(e, psi) - (e . psi) B(e, e), with e = v / |v|.
VectorValues DiffusionTensor::row_of_derivative(int i, const VectorValues& psi) const {
  VectorValues row = row_of_form(dim_, dispersivities_, i, direction_, 2. * psi);
  const Values against_flow = -1. * dot(direction_, psi);
  for (int k = 0; k < dim_; ++k) row[k].add_product(against_flow, shape_[i][k]);
  return row;
}

TensorValues DiffusionTensor::derivatives_by_velocity(const VectorValues& vector) const {
  TensorValues derivatives;
  for (int k = 0; k < dim_; ++k) {
    VectorValues unit;
    unit[k] = 1;
    for (int i = 0; i < dim_; ++i) derivatives[k][i] = dot(row_of_derivative(i, unit), vector);
  }
  return derivatives;
}

VectorValues DiffusionTensor::divergence(
    const TensorValues& slopes_of_v,
    const std::array<Dispersivities, 3>& slopes_of_dispersivities) const {
  VectorValues sum;
  for (int i = 0; i < dim_; ++i) {
    const VectorValues by_velocity = row_of_derivative(i, slopes_of_v[i]);
    const VectorValues by_dispersivities =
        row_of_form(dim_, slopes_of_dispersivities[i], i, direction_, direction_);
    for (int k = 0; k < dim_; ++k) {
      sum[k].add_product(1, by_velocity[k]);
      sum[k].add_product(speed_, by_dispersivities[k]);
    }
  }
  return sum;
}

}  // namespace slabflow::transport
