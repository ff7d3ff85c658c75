#include "slabflow/algebra/stokes_inverse.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "slabflow/algebra/multigrid.h"
#include "slabflow/algebra/shifted_inverse.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

/// The rate kappa at which the walls brake a flow, from its mean response to a uniform force.
double wall_drag(const FrozenStep& step, const StokesOperators& operators,
                 const SpatialInverse& velocity_inverse) {
  const Structure& structure = *step.structure;
  SLABFLOW_ASSERT(static_cast<int>(operators.uniform_force.size()) == step.mass.rows());
  const Vector force = structure.constraints.restrict(operators.uniform_force, 1);
  const double volume = structure.distribution.total(force, 1);
  Vector response =
      velocity_inverse.apply({force.begin(), force.begin() + structure.first_multiplier}, 1);
  response.resize(force.size());
  for (std::size_t i = 0; i < force.size(); ++i) response[i] *= force[i];
  const double mean = structure.distribution.total(response, 1) / volume;
  return mean > 0 ? std::max(0., 1 / mean - operators.density * step.gamma) : 0;
}

class StokesInverse {
 public:
  StokesInverse(const FrozenStep& step, const Auxiliaries& auxiliaries,
                const StokesOperators& operators)
      : rate_(operators.density * step.rate),
        viscosity_(operators.viscosity),
        convection_(operators.convection) {
    const Structure& structure = *step.structure;
    const int split = structure.first_multiplier;
    const int size = structure.distribution.size();
    velocities_ = structure.distribution.part(0, split);
    SpatialInversePtr multigrid = make_multigrid(step, auxiliaries);
    const double drag = wall_drag(step, operators, *multigrid);
    for (int i = 0; i < rate_.rows; ++i) rate_(i, i) += drag;
    velocity_inverse_ = shifted_inverse(step, std::move(multigrid));
    gradient_ = block(step.stiffness, 0, split, split, size);
    pressures_ = structure.distribution.part(split, size);
    mass_inverse_ = make_ilu(operators.pressure_mass, pressures_);
    if (convection_) viscous_inverse_ = make_ilu(convection_->viscous_mass, pressures_);
    // In a closed box, a shift well below the first eigenvalue takes the constant out of the
    // kernel.
    const double shift = structure.is_floating ? 3e-3 / std::pow(operators.extent, 2) : 0;
    const Sparse laplacian = operators.pressure_laplacian(operators.density * step.gamma + drag);
    laplacian_inverse_ = make_amg(add(laplacian, shift, operators.pressure_mass), pressures_, true);
  }

  Vector operator()(const Vector& x) const {
    const int n_time_nodes = rate_.rows;
    const auto split = x.begin() + std::ptrdiff_t(gradient_.rows()) * n_time_nodes;
    const Vector continuity(split, x.end());
    Vector pressure(continuity.size());
    add_to(pressure, -1, schur_inverse(continuity));
    Vector gradient = multiply(gradient_, pressure, n_time_nodes);
    velocities_.sum_shared(gradient, n_time_nodes);
    Vector momentum(x.begin(), split);
    add_to(momentum, -1, gradient);
    Vector y = velocity_inverse_(momentum);
    y.insert(y.end(), pressure.begin(), pressure.end());
    return y;
  }

 private:
  Vector schur_inverse(const Vector& x) const {
    const int n_time_nodes = rate_.rows;
    const auto convected = [&](const Vector& pressure) {
      Vector y = multiply(convection_->matrix, pressure, n_time_nodes);
      pressures_.sum_shared(y, n_time_nodes);
      return y;
    };
    Vector y;
    if (convection_ && !convection_->is_transposed) {
      Vector load = multiply_in_time(rate_, x);
      add_to(load, 1, convected(mass_inverse_->apply(x, n_time_nodes)));
      y = laplacian_inverse_->apply(load, n_time_nodes);
    } else {
      const Vector potential = laplacian_inverse_->apply(x, n_time_nodes);
      y = multiply_in_time(rate_, potential);
      if (convection_) add_to(y, 1, mass_inverse_->apply(convected(potential), n_time_nodes));
    }
    add_to(y, viscosity_, (convection_ ? viscous_inverse_ : mass_inverse_)->apply(x, n_time_nodes));
    return y;
  }

  Dense rate_;
  double viscosity_;
  std::optional<StokesOperators::Convection> convection_;
  LinearMap velocity_inverse_;
  Distribution velocities_, pressures_;
  Sparse gradient_;
  SpatialInversePtr mass_inverse_, viscous_inverse_, laplacian_inverse_;
};

}  // namespace

LinearMap stokes_inverse(const FrozenStep& step, const Auxiliaries& auxiliaries,
                         const StokesOperators& operators) {
  return [inverse = std::make_shared<const StokesInverse>(step, auxiliaries, operators)](
             const Vector& x) { return (*inverse)(x); };
}

}  // namespace slabflow::algebra
