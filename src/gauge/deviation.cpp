#include "slabflow/gauge/deviation.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "slabflow/gauge/smearing.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::gauge {
namespace {

/// The sum over this rank's cells of the covector's absolute sum times the function's largest size.
double reach_of(const Field& covector, const Field& function) {
  const int entries = static_cast<int>(covector.batch_size());
  double reach = 0;
  for (int cell = 0; cell < covector.mesh->size(); ++cell) {
    double sum = 0;
    double largest = 0;
    for (int i = 0; i < entries; ++i) sum += std::abs(covector.at(cell, i));
    for (int i = 0; i < entries && sum > 0; ++i)
      largest = std::max(largest, std::abs(function.at(cell, i)));
    reach += sum * largest;
  }
  return reach;
}

/// Where the dual has boundary values, the residual that the error's solve leaves there counts too.
void add_boundary_terms(const goal::Functional& functional, const ErrorStep& step,
                        Deviation& deviation) {
  const int n_time_nodes = step.error.front().n_time_nodes;
  const Vector weight = functional.dual_boundary_values(step.of.step, step.dofs, n_time_nodes - 1);
  if (!ranks::any(!weight.empty())) return;
  std::vector<double> responses(step.of.step.mesh()->size());
  for (int share = 0; share < n_shares; ++share) {
    const slab::LinearProblem& problem = step.shares[share];
    if (problem.solution.empty()) continue;
    std::vector<double> cells(responses.size());
    step.dofs.share(problem.boundary_residual, weight, n_time_nodes, 1, cells);
    deviation.shares[share] += total(cells);
    algebra::add_to(responses, 1, cells);
    step.dofs.share(step.dofs.sum(problem.right_side), weight, n_time_nodes, -1, responses);
  }
  for (double& response : responses) response = std::abs(response);
  deviation.reach += total(responses);

  if (const BlockField tested = functional.tested_part(step.of.step); !tested.empty())
    deviation.shares[step.own_space()] -= product(
        step.shares[step.own_space()].right_side,
        step.of.equation.with_order(tested, {step.error.front().degree(), n_time_nodes - 1}));
}

void add_own_error(const goal::Functional& functional, const ErrorStep& step,
                   const slab::Indicators& own, Deviation& deviation) {
  // Here the residual at the goal's test function belongs to the share in space.
  const double tested = functional.tested_residual(step.of.step);
  deviation.shares[step.own_space()] += total(own.cells) - tested;
  deviation.shares[step.of.equation.is_steady ? step.own_space() : step.own_time()] +=
      own.time + tested;
  deviation.doubt += total(own.doubts.cells) + own.doubts.time;
}

}  // namespace

double Deviation::sum() const { return std::accumulate(shares.begin(), shares.end(), 0.); }

double Deviation::size() const {
  double size = 0;
  for (const double share : shares) size += std::abs(share);
  return size;
}

double Deviation::sign() const {
  const auto is_smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
  return std::copysign(1., *std::max_element(shares.begin(), shares.end(), is_smaller));
}

void Deviation::add(double factor, const Deviation& other) {
  for (int share = 0; share < n_shares; ++share) shares[share] += factor * other.shares[share];
  doubt += std::abs(factor) * other.doubt;
  reach += std::abs(factor) * other.reach;
}

Deviation linear_deviation(const goal::Functional& functional, const ErrorStep& step,
                           slab::Indicators& own_error) {
  SLABFLOW_ASSERT(&functional.equation() == &step.of.equation && step.shares.size() == n_shares);
  Deviation deviation;
  const slab::Step& cell = step.of.step;
  if (!functional.reads(cell)) return deviation;

  const bool reads_fields = functional.reads_fields();
  const BlockField& error = reads_fields ? step.error_of_fields : step.error;
  BlockField derivative = zero_like(error);
  functional.add_derivative(cell, derivative);
  for (int share = 0; share < n_shares; ++share)
    if (const BlockField& part = step.shares[share].solution; !part.empty())
      deviation.shares[share] =
          product(derivative, reads_fields ? *step.shares_of_fields[share] : part);
  for (std::size_t c = 0; c < derivative.size(); ++c)
    deviation.reach += ranks::sum(reach_of(derivative[c], error[c]));

  own_error = slab::no_indicators(*cell.mesh());
  functional.add_own_error(cell, own_error);
  // A flux keeps its integral however it is smeared, and an error goal knows its error.
  if (!step.smeared.empty() && !functional.settings().is_flux() &&
      !functional.settings().is_error())
    add_smeared_reading(derivative.front(), step.smeared.front(), own_error.doubts.cells);

  if (!step.velocity_error.empty() && functional.settings().is_flux()) {
    BlockField by_velocity = zero_like(step.velocity_error);
    functional.add_velocity_derivative(cell, by_velocity);
    deviation.shares[flow_in_space] += product(by_velocity, step.velocity_error);
  }
  add_boundary_terms(functional, step, deviation);
  add_own_error(functional, step, own_error, deviation);
  return deviation;
}

}  // namespace slabflow::gauge
