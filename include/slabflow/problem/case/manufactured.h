#pragma once

#include <vector>

#include "slabflow/problem/problem.h"

// The data under which given formulas solve the equations.
namespace slabflow::problem::case_file {

using Formulas = std::vector<formula::Formula>;

/// The coordinates in which derivatives are taken.
struct Axes {
  int dim = 2;
  /// See CoarseMesh::radial.
  int radial = -1;

  Formulas gradient(const formula::Formula& f) const;
  formula::Formula divergence(const Formulas& vector) const;
};

/// Stands for the outer normal in boundary data, until `with_normal` gives it a value.
Formulas unknown_normal(int dim);
bool reads_normal(const formula::Formula& formula);
formula::Formula with_normal(const formula::Formula& formula, const Point& normal);

/// Darcy's law, with the flow's force.
Formulas darcy_velocity(const Flow& flow, const formula::Formula& p, const Axes& axes);
Formulas manufactured_force(const Flow& flow, const Formulas& v, const formula::Formula& p,
                            const Axes& axes);
formula::Formula manufactured_flow_source(const Flow& flow, const Formulas& v,
                                          const formula::Formula& p, const Axes& axes);
/// The Value of Darcy's robin condition.
formula::Formula manufactured_level(const FlowBoundary& boundary, const Formulas& v,
                                    const formula::Formula& p);

/// D grad u
Formulas diffusive_flux(const Transport& transport, const Formulas& v, const formula::Formula& u,
                        const Axes& axes);
formula::Formula manufactured_source(const Transport& transport, const Flow& flow,
                                     const Formulas& v, const formula::Formula& u,
                                     const Axes& axes);
/// The Value of any condition of the transport but no-flux.
formula::Formula manufactured_value(const TransportBoundary& boundary, const Transport& transport,
                                    const Formulas& v, const formula::Formula& u, const Axes& axes);

}  // namespace slabflow::problem::case_file
