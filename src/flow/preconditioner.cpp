#include "slabflow/flow/preconditioner.h"

#include <algorithm>
#include <optional>

#include "slabflow/algebra/stokes_inverse.h"
#include "slabflow/field/evaluator.h"
#include "slabflow/flow/stabilisation.h"
#include "slabflow/form/symbols.h"
#include "slabflow/mesh/forest.h"
#include "slabflow/problem/mesh/points.h"
#include "slabflow/problem/mesh/walls.h"
#include "slabflow/slab/assembly.h"
#include "slabflow/slab/sparsity.h"

namespace slabflow::flow {
namespace {

enum class Matrix { mass, viscous_mass, laplacian, convection };

/// The mass matrix is a form here too, since a steady flow has no time derivative to give one.
class PressureIntegrands : public Integrands {
 public:
  /// `rate` is what brakes the flow beside Brinkman's drag.
  PressureIntegrands(const Stokes& stokes, const slab::Step& step, Matrix matrix, double rate)
      : stokes_(stokes), middle_(step.times(gauss(1))), matrix_(matrix), rate_(rate) {
    if (matrix == Matrix::viscous_mass || matrix == Matrix::convection) flow_.emplace(stokes, step);
  }

  std::vector<std::vector<Operator>> tests(const Region& /*region*/, const Times& /*times*/,
                                           const Search& /*search*/) const override {
    return {{Operator::identity()}};
  }

  std::vector<Form> forms(const Region& region, const Times& times,
                          const Search& search) const override {
    Symbols at(region, times, search);
    const Unknown p = at.unknown(0);
    const TestFunction q = at.test(0);
    if (matrix_ == Matrix::laplacian) return {laplace_form(region, p, q)};
    if (region.batch.is_face()) return {Form()};
    if (matrix_ == Matrix::mass) return {p * q};
    if (matrix_ == Matrix::viscous_mass)
      return {reciprocal(1 + 1 / stokes_.viscosity * flow_->in(region).grad_div) * p * q};
    // Integrated by parts, which at an inlet is the Robin condition of Elman and Tuminaro.
    // The weighted Laplacian's inverse would magnify what it does in a porous part.
    VectorValues flux = mobility_in(region);
    const VectorValues velocity = flow_->velocity(region);
    for (int d = 0; d < stokes_.dim; ++d) flux[d] = -stokes_.density * flux[d] * velocity[d];
    return {p * dot(flux, grad(q))};
  }

 private:
  VectorValues mobility_in(const Region& region) const {
    VectorValues mobility{1., 1., 1.};
    if (stokes_.drag.is_zero() || !(rate_ > 0)) return mobility;
    const Samples drag = region.batch.is_face() ? stokes_.drag.datum().sample(region, middle_)
                                                : stokes_.drag.sample(region, middle_);
    for (int d = 0; d < stokes_.dim; ++d)
      mobility[d] = rate_ * reciprocal(rate_ + drag(stokes_.drag.component_along(d), 0));
    return mobility;
  }

  Form laplace_form(const Region& region, const Unknown& p, const TestFunction& q) const {
    const VectorValues mobility = mobility_in(region);
    Form form;
    if (!region.batch.is_face()) {
      for (int d = 0; d < stokes_.dim; ++d) form += mobility[d] * p.partial(d) * q.partial(d);
    } else if (stokes_.boundaries[region.batch.patch].wall == slab::Equation::Wall::weak) {
      // An open boundary holds the pressure, here by a penalty.
      const double degree = stokes_.order.space;
      form = 2 * degree * degree * reciprocal(region.width_across()) * mobility[0] * p * q;
    }
    return form;
  }

  const Stokes& stokes_;
  Times middle_;
  Matrix matrix_;
  double rate_;
  std::optional<Stabilisation> flow_;
};

/// About that at which the walls and the step brake a flow; zero if there is no drag to compare.
double rate_of_open_fluid(const Stokes& stokes, const slab::Step& step) {
  if (stokes.drag.is_zero()) return 0;
  const double width = problem::mesh::passage_width(step.mesh()->forest->coarse());
  return 12 * stokes.viscosity / (width * width) +
         (stokes.evolves(0) ? stokes.density / step.length() : 0);
}

Vector uniform_force(const SystemDoFs& dofs, int dim) {
  BlockField force = dofs.expand(Vector(dofs.size()), 1);
  for_cells(*dofs.mesh(), gauss(dofs.space(0).degree + 1), [&](const Region& region) {
    for (int d = 0; d < dim; ++d) add_tested(1, region, force[d]);
  });
  return dofs.sum(force);
}

}  // namespace

algebra::BlockInverse stokes_preconditioner(const Stokes& stokes, const slab::Step& step,
                                            const SystemDoFs& dofs, Direction direction) {
  return [&stokes, &step, &dofs, direction](const algebra::FrozenStep& frozen,
                                            const algebra::Auxiliaries& auxiliaries) {
    const SystemDoFs pressures(dofs.mesh(), {dofs.space(stokes.dim).degree});
    auto structure = std::make_shared<algebra::Structure>();
    structure->pattern = slab::make_pattern(pressures, {});
    const auto assembled = [&](Matrix which, double rate = 0) {
      const PressureIntegrands integrands(stokes, step, which, rate);
      algebra::StepMatrix matrix = assemble({stokes, step, integrands}, pressures, structure, 0,
                                            stokes.accuracy(stokes.order), direction);
      return std::move(matrix.samples.front().stiffness);
    };
    algebra::StokesOperators operators{
        assembled(Matrix::mass),
        [&](double rate) { return assembled(Matrix::laplacian, rate); },
        stokes.viscosity,
        stokes.evolves(0) ? stokes.density : 0.,
        uniform_force(dofs, stokes.dim),
        problem::mesh::Box(dofs.mesh()->forest->coarse().vertices).diameter()};
    if (stokes.has_inertia())
      operators.convection = {assembled(Matrix::convection, rate_of_open_fluid(stokes, step)),
                              assembled(Matrix::viscous_mass), direction == Direction::dual};
    return stokes_inverse(frozen, auxiliaries, operators);
  };
}

}  // namespace slabflow::flow
