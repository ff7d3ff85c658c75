#include "slabflow/estimate/error_solve.h"

#include <utility>

#include "slabflow/estimate/velocity_derivative.h"
#include "slabflow/gauge/smearing.h"
#include "slabflow/slab/boundary_values.h"
#include "slabflow/support/ranks.h"
#include "slabflow/support/resources.h"

namespace slabflow::estimate {
namespace {

using Visitor = std::function<void(const gauge::ErrorStep&)>;

/// What is left of the residual and of the prescribed values in the solution's own degree in time
/// is due to the mesh, and the rest to the step.
slab::LinearProblems pose_shares(const slab::StepEquation& of, const SystemDoFs& dofs,
                                 const slab::Order& enriched) {
  const slab::Equation& equation = of.equation;
  BlockField residual = slab::residual(of, enriched, equation.fine_accuracy(enriched.space));
  if (!of.step.slab->residual.empty()) of.step.slab->residual[of.step.index] = residual;
  Vector values =
      prescribed_values(equation, dofs, of.step, enriched.time, equation.fine_accuracy(0).data);
  algebra::add_to(values, -1, dofs.values(equation.with_order(of.step.solution(), enriched)));

  const Rule1D& own = equation.datum_times(equation.order.time);
  const Rule1D& nodes = time_nodes(enriched.time);
  const algebra::Dense to_own_degree = value_table(own, nodes) * value_table(nodes, own);
  slab::LinearProblem in_space{map_time(residual, transposed(to_own_degree)),
                               algebra::multiply_in_time(to_own_degree, values)};
  add_to(residual, -1, in_space.right_side);
  algebra::add_to(values, -1, in_space.boundary_values);

  const bool is_flow = equation.is_flow;
  slab::LinearProblems shares(gauge::n_shares);
  shares[is_flow ? gauge::flow_in_space : gauge::in_space] = std::move(in_space);
  if (!equation.is_steady)
    shares[is_flow ? gauge::flow_in_time : gauge::in_time] = {std::move(residual),
                                                              std::move(values)};
  return shares;
}

using SharesOfFields = std::array<flow::SharedFields, gauge::n_shares>;

SharesOfFields shares_of_fields(const slab::StepEquation& of, const slab::LinearProblems& shares) {
  SharesOfFields fields;
  for (int share = 0; share < gauge::n_shares; ++share)
    if (!shares[share].solution.empty())
      fields[share] = flow::change_of_fields(of.equation, of.step, shares[share].solution);
  if (!of.equation.is_flow) return fields;
  const auto add = [&](const BlockField& remainder, gauge::Share share) {
    if (remainder.empty()) return;
    BlockField sum = *fields[share];
    add_to(sum, 1, remainder);
    fields[share] = std::make_shared<const BlockField>(std::move(sum));
  };
  const flow::Flow::Remainder remainder =
      dynamic_cast<const flow::Flow&>(of.equation).remainder(of.step);
  add(remainder.in_space, gauge::flow_in_space);
  add(remainder.in_time, gauge::flow_in_time);
  return fields;
}

void accumulate(const BlockField& summand, BlockField& sum) {
  if (sum.empty())
    sum = summand;
  else
    add_to(sum, 1, summand);
}

void show(const problem::Problem& problem, const slab::StepEquation& of, const SystemDoFs& dofs,
          const slab::LinearProblems& shares, const BlockField& velocity_error,
          const Visitor& visit) {
  const SharesOfFields fields = shares_of_fields(of, shares);
  BlockField error;
  BlockField derived;
  for (int share = 0; share < gauge::n_shares; ++share) {
    accumulate(shares[share].solution, error);
    if (fields[share] && fields[share].get() != &shares[share].solution)
      accumulate(*fields[share], derived);
  }
  BlockField& error_of_fields = derived.empty() ? error : derived;
  BlockField smeared;
  if (problem.goals.size() > 1 && !of.equation.is_flow)
    smeared.push_back(gauge::smeared_parts(of.step.solution().front(), error.front()));
  visit({of, dofs, shares, error, fields, error_of_fields, velocity_error, smeared});
  std::vector<BlockField>& kept = of.step.slab->error;
  if (!kept.empty()) kept[of.step.index] = std::move(error_of_fields);
}

void make_room_for_error(slab::Slabs& slabs) {
  for (slab::Slab& slab : slabs) slab.error.resize(slab.time_cells);
}

void make_room_for_residual(slab::Slabs& slabs) {
  // A cell holds its own copy of each unknown, in the enriched space.
  constexpr double bytes_an_unknown = 100;
  double bytes = 0;
  for (slab::Slab& slab : slabs) bytes += bytes_an_unknown * slab.unknowns / ranks::count();
  if (ranks::any(bytes > resources::spare_bytes() / 2)) return;
  for (slab::Slab& slab : slabs) slab.residual.resize(slab.time_cells);
}

void solve_for_flow(const Sweepers& solved, const Visitor& visit) {
  const slab::Order order{solved.flow->order.space + 1, solved.flow->enriched_time_degree()};
  slab::LinearisedData data;
  data.pose = [&](const slab::StepEquation& of, const slab::Discretisation& on) {
    return pose_shares(of, on.dofs, order);
  };
  data.visit = [&](const slab::StepEquation& of, const slab::Discretisation& on,
                   const slab::LinearProblems& shares) {
    show(solved.problem, of, on.dofs, shares, {}, visit);
  };
  make_room_for_residual(solved.flow_slabs);
  solved.flow_sweeper->solve_linearised(solved.flow_slabs, order, data);
}

/// Collective.
BlockField velocity_error_on(const Sweepers& solved, const slab::Step& step) {
  const slab::Slab& flow = slab_at(solved.flow_slabs, (step.start + step.end) / 2);
  const BlockField& error = flow.error.front();
  BlockField corrected = flow::in_basis_of(error, *solved.flow->fields(flow, 0));
  add_to(corrected, 1, error);
  return unseen_velocity(*solved.transport, step, flow, corrected,
                         points_for_velocity(solved.transport->dual_degree, flow));
}

void solve_for_transport(const Sweepers& solved, const Visitor& visit) {
  const transport::Transport& transport = *solved.transport;
  const slab::Order order{transport.dual_degree, transport.enriched_time_degree()};
  std::vector<BlockField> velocity_errors(steps_of(solved.transport_slabs).size());
  slab::LinearisedData data;
  data.pose = [&](const slab::StepEquation& of, const slab::Discretisation& on) {
    slab::LinearProblems shares = pose_shares(of, on.dofs, order);
    if (solved.flow == nullptr) return shares;
    BlockField& right_side = shares[gauge::flow_in_space].right_side;
    right_side = transport.zero_function(of.step.mesh(), order);
    velocity_errors[of.step.number] = velocity_error_on(solved, of.step);
    add_effect_of_velocity(transport, of, velocity_errors[of.step.number], right_side.front());
    return shares;
  };
  data.visit = [&](const slab::StepEquation& of, const slab::Discretisation& on,
                   const slab::LinearProblems& shares) {
    show(solved.problem, of, on.dofs, shares, std::exchange(velocity_errors[of.step.number], {}),
         visit);
  };
  make_room_for_residual(solved.transport_slabs);
  solved.transport_sweeper->solve_linearised(solved.transport_slabs, order, data);
}

}  // namespace

void solve_for_error(const Sweepers& solved, bool keeps_error, const Visitor& visit) {
  const bool reads_transport = !goal::concerns_flow(solved.problem);
  if (keeps_error || reads_transport) make_room_for_error(solved.flow_slabs);
  if (solved.flow != nullptr) solve_for_flow(solved, visit);
  if (!reads_transport) return;
  if (keeps_error) make_room_for_error(solved.transport_slabs);
  solve_for_transport(solved, visit);
  if (keeps_error) return;
  for (slab::Slab& slab : solved.flow_slabs) slab.error.clear();
}

void drop_errors(const Sweepers& solved) {
  for (slab::Slabs* slabs : {&solved.flow_slabs, &solved.transport_slabs})
    for (slab::Slab& slab : *slabs) slab.error = slab.residual = {};
}

}  // namespace slabflow::estimate
