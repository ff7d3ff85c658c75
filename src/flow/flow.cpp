#include "slabflow/flow/flow.h"

#include "slabflow/flow/darcy.h"
#include "slabflow/flow/stokes.h"
#include "slabflow/support/assertion.h"

namespace slabflow::flow {
namespace {

SharedFields view_of(const BlockField& function) { return {SharedFields(), &function}; }

}  // namespace

Flow::Flow(const problem::Problem& problem) {
  name = "flow";
  is_flow = true;
  dim = problem.dim;
  is_steady = problem.has_steady_flow();
  order = {problem.flow.discretisation.degree, problem.flow.discretisation.time_degree};
}

/// A constant in time stands for the mean, which is what the transport feels.
const Rule1D& Flow::datum_times(int time_degree) const {
  return time_degree == 0 ? gauss(1) : time_nodes(time_degree);
}

SharedFields Flow::fields(const slab::Slab& slab, int index) const {
  return view_of(slab.solution.at(index));
}

SharedFields Flow::change_of_fields(const slab::Step& /*step*/, const BlockField& change) const {
  return view_of(change);
}

BlockField Flow::zero_fields(const BlockField& unknowns) const {
  const Field& pressure = unknowns.back();
  const Rule1D& nodes = velocity_nodes(unknowns.front().degree());
  BlockField zero(dim, Field(pressure.mesh, nodes, pressure.n_time_nodes));
  zero.emplace_back(pressure.mesh, *pressure.nodes, pressure.n_time_nodes);
  return zero;
}

std::unique_ptr<const Flow> make_flow(const problem::Problem& problem) {
  SLABFLOW_ASSERT(problem.solves_flow());
  if (problem.flow.is_darcy()) return std::make_unique<Darcy>(problem);
  return std::make_unique<Stokes>(problem);
}

SharedFields fields_of(const slab::Equation& equation, const slab::Step& step) {
  return equation.is_flow ? dynamic_cast<const Flow&>(equation).fields(*step.slab, step.index)
                          : view_of(step.solution());
}

SharedFields change_of_fields(const slab::Equation& equation, const slab::Step& step,
                              const BlockField& change) {
  return equation.is_flow ? dynamic_cast<const Flow&>(equation).change_of_fields(step, change)
                          : view_of(change);
}

BlockField in_basis_of(const BlockField& model, const BlockField& function) {
  SLABFLOW_ASSERT(model.size() <= function.size());
  const Dense& in_time = value_table(time_nodes(function.front()), time_nodes(model.front()));
  BlockField result;
  for (std::size_t c = 0; c < model.size(); ++c)
    result.push_back(interpolate(map_time(function[c], in_time), *model[c].nodes));
  return result;
}

}  // namespace slabflow::flow
