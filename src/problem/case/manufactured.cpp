#include "slabflow/problem/case/manufactured.h"

#include <numeric>

#include "slabflow/formula/node.h"
#include "slabflow/support/assertion.h"

namespace slabflow::problem::case_file {
namespace {

using formula::Formula;
using formula::Op;
using formula::Variable;

Formula coordinate(int axis) { return Formula::variable(static_cast<Variable>(axis)); }

Formula dot(const Formulas& a, const Formulas& b) {
  SLABFLOW_ASSERT(a.size() == b.size());
  return std::inner_product(a.begin(), a.end(), b.begin(), Formula());
}

/// Viscosity / Permeability along an axis.
Formula resistance(const Flow& flow, int axis) {
  if (!flow.permeability) return 0;
  const Formulas& k = flow.permeability->components;
  return flow.viscosity / (k.size() == 1 ? k.front() : k.at(axis));
}

}  // namespace

Formulas Axes::gradient(const Formula& f) const {
  Formulas slopes(dim);
  for (int d = 0; d < dim; ++d) slopes[d] = f.derivative(static_cast<Variable>(d));
  return slopes;
}

Formula Axes::divergence(const Formulas& vector) const {
  Formula sum = radial < 0 ? 0. : vector[radial] / coordinate(radial);
  for (int d = 0; d < dim; ++d) sum = sum + vector[d].derivative(static_cast<Variable>(d));
  return sum;
}

Formulas unknown_normal(int dim) {
  Formulas normal(dim);
  for (int d = 0; d < dim; ++d) normal[d] = formula::unknown(d);
  return normal;
}

bool reads_normal(const Formula& formula) { return !unknowns_in(formula).empty(); }

Formula with_normal(const Formula& formula, const Point& normal) {
  return with_unknowns(formula, {{0, normal[0]}, {1, normal[1]}, {2, normal[2]}});
}

Formulas darcy_velocity(const Flow& flow, const Formula& p, const Axes& axes) {
  SLABFLOW_ASSERT(flow.is_darcy() && flow.permeability);
  Formulas v = axes.gradient(p);
  for (int d = 0; d < axes.dim; ++d) v[d] = (flow.force.components[d] - v[d]) / resistance(flow, d);
  return v;
}

Formulas manufactured_force(const Flow& flow, const Formulas& v, const Formula& p,
                            const Axes& axes) {
  Formulas force = axes.gradient(p);
  for (int d = 0; d < axes.dim; ++d) {
    force[d] = force[d] + resistance(flow, d) * v[d];
    if (flow.is_darcy()) continue;
    const Formulas slope = axes.gradient(v[d]);
    Formula laplacian = axes.divergence(slope);
    if (d == axes.radial) laplacian = laplacian - v[d] / (coordinate(d) * coordinate(d));
    const Formula acceleration =
        v[d].derivative(Variable::t) + (flow.has_inertia() ? dot(v, slope) : 0.);
    force[d] = force[d] + flow.density * acceleration - flow.viscosity * laplacian;
  }
  return force;
}

Formula manufactured_flow_source(const Flow& flow, const Formulas& v, const Formula& p,
                                 const Axes& axes) {
  return flow.storage.components[0] * p.derivative(Variable::t) + axes.divergence(v);
}

Formula manufactured_level(const FlowBoundary& boundary, const Formulas& v, const Formula& p) {
  const Formula leaving = dot(v, unknown_normal(static_cast<int>(v.size())));
  return p - leaving / boundary.coefficient.components[0];
}

/// D grad u, with Burnett and Frind's tensor: for a_ij the dispersivity between two axes,
/// |v| D_ii = aL v_i^2 + sum of a_ij v_j^2, and |v| D_ij = (aL - a_ij) v_i v_j.
Formulas diffusive_flux(const Transport& transport, const Formulas& v, const Formula& u,
                        const Axes& axes) {
  const Formulas slope = axes.gradient(u);
  const Formula slowness = 1 / make(Op::sqrt, dot(v, v));
  Formulas flux;
  for (int i = 0; i < axes.dim; ++i) {
    Formula sum = transport.longitudinal_dispersivity.components[0] * v[i] * dot(v, slope);
    for (int j = 0; j < axes.dim; ++j) {
      if (j == i) continue;
      const Data& across =
          i == 2 || j == 2 ? transport.vertical_dispersivity : transport.transverse_dispersivity;
      sum = sum + across.components[0] * v[j] * (v[j] * slope[i] - v[i] * slope[j]);
    }
    flux.push_back(transport.diffusion.components[0] * slope[i] +
                   transport.fluid_capacity * make(Op::absorbing_times, sum, slowness));
  }
  return flux;
}

Formula manufactured_source(const Transport& transport, const Flow& flow, const Formulas& v,
                            const Formula& u, const Axes& axes) {
  const Formula stored = transport.capacity.components[0] * u;
  const Formula dilution = make(Op::max, flow.source.components[0], 0) *
                           (u - transport.source_concentration.components[0]);
  return stored.derivative(Variable::t) - axes.divergence(diffusive_flux(transport, v, u, axes)) +
         transport.fluid_capacity * (dot(v, axes.gradient(u)) + dilution) +
         transport.decay.components[0] * stored + transport.reaction.components[0] * u;
}

Formula manufactured_value(const TransportBoundary& boundary, const Transport& transport,
                           const Formulas& v, const Formula& u, const Axes& axes) {
  using Type = TransportBoundary::Type;
  SLABFLOW_ASSERT(boundary.type != Type::no_flux);
  if (boundary.type == Type::value) return u;
  const Formulas normal = unknown_normal(axes.dim);
  Formula flux = dot(diffusive_flux(transport, v, u, axes), normal);
  if (boundary.type == Type::flux) return flux;
  if (boundary.type == Type::robin) return u + flux / boundary.coefficient.components[0];
  const Formula entering = -transport.fluid_capacity * dot(v, normal);
  return u + make_select(make(Op::less, 0, entering), flux / entering, 0);
}

}  // namespace slabflow::problem::case_file
