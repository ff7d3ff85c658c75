#include "slabflow/flow/preconditioner.h"

#include "slabflow/algebra/stokes_inverse.h"
#include "slabflow/field/evaluator.h"
#include "slabflow/form/symbols.h"
#include "slabflow/mesh/forest.h"
#include "slabflow/problem/mesh/points.h"
#include "slabflow/slab/assembly.h"
#include "slabflow/slab/sparsity.h"

namespace slabflow::flow {
namespace {

enum class Matrix { mass, laplacian };

/// The mass matrix is a form here too, since a steady flow has no time derivative to give one.
class PressureIntegrands : public Integrands {
 public:
  PressureIntegrands(const Stokes& stokes, Matrix matrix) : stokes_(stokes), matrix_(matrix) {}

  std::vector<std::vector<Operator>> tests(const Region& /*region*/, const Times& /*times*/,
                                           const Search& /*search*/) const override {
    return {{Operator::identity()}};
  }

  std::vector<Form> forms(const Region& region, const Times& times,
                          const Search& search) const override {
    Symbols at(region, times, search);
    const Unknown p = at.unknown(0);
    const TestFunction q = at.test(0);
    if (matrix_ == Matrix::mass) return {region.batch.is_face() ? Form() : p * q};
    if (!region.batch.is_face()) return {dot(grad(p), grad(q))};
    if (stokes_.boundaries[region.batch.patch].wall != slab::Equation::Wall::weak) return {Form()};
    // An open boundary holds the pressure, here by a penalty.
    const double degree = stokes_.order.space;
    return {2 * degree * degree * reciprocal(region.width_across()) * p * q};
  }

 private:
  const Stokes& stokes_;
  Matrix matrix_;
};

Vector uniform_force(const SystemDoFs& dofs, int dim) {
  BlockField force = dofs.expand(Vector(dofs.size()), 1);
  for_cells(*dofs.mesh(), gauss(dofs.space(0).degree + 1), [&](const Region& region) {
    for (int d = 0; d < dim; ++d) add_tested(1, region, force[d]);
  });
  return dofs.sum(force);
}

}  // namespace

algebra::BlockInverse stokes_preconditioner(const Stokes& stokes, const slab::Step& step,
                                            const SystemDoFs& dofs) {
  const SystemDoFs pressures(dofs.mesh(), {dofs.space(stokes.dim).degree});
  auto structure = std::make_shared<algebra::Structure>();
  structure->pattern = slab::make_pattern(pressures, {});
  const auto assembled = [&](Matrix which) {
    const PressureIntegrands integrands(stokes, which);
    algebra::StepMatrix matrix = assemble({stokes, step, integrands}, pressures, structure, 0,
                                          stokes.accuracy(stokes.order), Direction::primal);
    return std::move(matrix.samples.front().stiffness);
  };
  const double extent = problem::mesh::Box(dofs.mesh()->forest->coarse().vertices).diameter();
  return [operators = algebra::StokesOperators{
              assembled(Matrix::mass), assembled(Matrix::laplacian), stokes.viscosity,
              stokes.evolves(0) ? stokes.density : 0., uniform_force(dofs, stokes.dim),
              extent}](const algebra::FrozenStep& frozen, const algebra::Auxiliaries& auxiliaries) {
    return stokes_inverse(frozen, auxiliaries, operators);
  };
}

}  // namespace slabflow::flow
