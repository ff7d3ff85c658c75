#include "slabflow/flow/stokes.h"

#include "slabflow/flow/force_split.h"
#include "slabflow/slab/discretisation.h"

namespace slabflow::flow {
namespace {

using slab::Form;
using slab::Operator;
using slab::Region;
using slab::Search;
using slab::Times;
using Wall = slab::Equation::Wall;

class StokesIntegrands : public slab::Integrands {
 public:
  explicit StokesIntegrands(const Stokes& stokes) : stokes_(stokes) {}

  /// On an outflow the datum is a pressure, whose traction is -p n.
  std::vector<std::vector<Operator>> tests(const Region& region, const Times& /*times*/,
                                           const Search& /*search*/) const override {
    std::vector<std::vector<Operator>> tests(1);
    for (int c = 0; c < stokes_.dim; ++c)
      tests[0].push_back(
          Operator::identity(region.batch.is_face() ? -1. * region.geometry.normal()[c] : 1.));
    return tests;
  }

  std::vector<Form> forms(const Region& region, const Times& /*times*/,
                          const Search& /*search*/) const override {
    std::vector<Form> forms(1);
    if (!region.batch.is_face())
      forms[0] = in_cell(region.geometry);
    else if (stokes_.boundaries[region.batch.patch].wall == Wall::slip)
      forms[0] = on_slip_wall(region.geometry);
    return forms;
  }

 private:
  Form in_cell(const slab::Geometry& geometry) const {
    const int pressure = stokes_.dim;
    Form form;
    form.reserve(std::size_t(stokes_.dim) * (stokes_.dim + 2));
    for (int d = 0; d < stokes_.dim; ++d) {
      const Operator partial = geometry.partial(d);
      const Operator viscous = *stokes_.viscosity * partial;
      for (int c = 0; c < stokes_.dim; ++c) form.push_back({c, partial, c, viscous});
      form.push_back({d, partial, pressure, Operator::identity(-1)});
      form.push_back({pressure, Operator::identity(-1), d, partial});
    }
    return form;
  }

  /// Without shear stress, dv/dn is -(grad v)^T n along the wall, which is zero only if it is flat.
  Form on_slip_wall(const slab::Geometry& geometry) const {
    Form form;
    for (int c = 0; c < stokes_.dim; ++c)
      for (int e = 0; e < stokes_.dim; ++e)
        form.push_back({c, Operator::identity(*stokes_.viscosity), e,
                        geometry.normal()[e] * geometry.tangential(c)});
    return form;
  }

  const Stokes& stokes_;
};

class PressureIntegrands : public slab::Integrands {
 public:
  explicit PressureIntegrands(const Stokes& stokes) : stokes_(stokes) {}

  std::vector<std::vector<Operator>> tests(const Region& /*region*/, const Times& /*times*/,
                                           const Search& /*search*/) const override {
    return {{Operator::identity()}};
  }

  std::vector<Form> forms(const Region& region, const Times& /*times*/,
                          const Search& /*search*/) const override {
    const slab::Geometry& geometry = region.geometry;
    std::vector<Form> forms(1);
    if (!region.batch.is_face()) {
      for (int d = 0; d < stokes_.dim; ++d)
        forms[0].push_back({0, geometry.partial(d), 0, geometry.partial(d)});
    } else if (stokes_.boundaries[region.batch.patch].wall == Wall::weak) {
      // An outflow holds the pressure, here by a penalty of the order of 1 / h.
      const slab::Values across =
          geometry.along(geometry.normal()).coefficients[1 + region.batch.face / 2];
      const double sign = region.batch.face % 2 == 0 ? -1 : 1;
      const double degree = stokes_.order.space;
      forms[0].push_back(
          {0, Operator::identity(sign * 2 * degree * degree), 0, Operator::identity(across)});
    }
    return forms;
  }

 private:
  const Stokes& stokes_;
};

Wall wall_of(problem::FlowBoundary::Type type) {
  using Type = problem::FlowBoundary::Type;
  if (type == Type::no_slip) return Wall::zero;
  if (type == Type::slip) return Wall::slip;
  return type == Type::velocity ? Wall::fixed : Wall::weak;
}

}  // namespace

Stokes::Stokes(const problem::Problem& problem) {
  const problem::Flow& flow = problem.flow;
  name = "flow";
  dim = dynamic_components = problem.dim;
  order = {flow.discretisation.degree, flow.discretisation.time_degree};
  viscosity = flow.viscosity;
  const ForceSplit force = split_force(problem);
  source = {force.rest, dim};
  initial_value = {flow.initial_velocity, dim};
  for (const problem::FlowBoundary& boundary : flow.boundaries) {
    problem::Data value = boundary.value;
    if (boundary.type == problem::FlowBoundary::Type::outflow)
      value.components.front() = value.components.front() - force.pressure.components.front();
    boundaries.push_back({wall_of(boundary.type), {value, dim}});
  }
  known_pressure = {{force.pressure, dim}, closed_parts(*this, problem.mesh)};
}

std::unique_ptr<const slab::Integrands> Stokes::integrands(const slab::Step& /*step*/,
                                                           bool /*stabilised*/) const {
  return std::make_unique<StokesIntegrands>(*this);
}

/// A constant in time stands for the mean, which is what the transport feels.
const Rule1D& Stokes::datum_times(int time_degree) const {
  return time_degree == 0 ? gauss(1) : slab::time_nodes(time_degree);
}

std::unique_ptr<const slab::Integrands> Stokes::pressure_integrands() const {
  return std::make_unique<PressureIntegrands>(*this);
}

}  // namespace slabflow::flow
