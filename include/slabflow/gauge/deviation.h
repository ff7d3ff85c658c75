#pragma once

#include <array>

#include "slabflow/goal/goal.h"

namespace slabflow::gauge {

/// The causes of an error: the transport's meshes and steps, and the flow's. All that the flow does
/// to the transport counts under its meshes.
enum Share { in_space, in_time, flow_in_space, flow_in_time, n_shares };

/// The true value of a number less the computed one, as far as the error of the solution shows it.
struct Deviation {
  std::array<double, n_shares> shares{};
  /// Unsigned: what the shares may miss for a reason of the number's own.
  double doubt = 0;
  /// Unsigned: what the error would do if nothing cancelled.
  double reach = 0;

  double sum() const;
  /// The sum of the shares' sizes.
  double size() const;
  /// That of the largest share.
  double sign() const;
  void add(double factor, const Deviation& other);
};

/// The error of one equation's solution on one step, in the enriched space.
struct ErrorStep {
  const slab::StepEquation& of;
  const SystemDoFs& dofs;
  /// By Share.
  const slab::LinearProblems& shares;
  /// Their sum.
  const BlockField& error;
  /// Both as errors of the fields, with the remainder of a flow's; null for a share that has none.
  const std::array<flow::SharedFields, n_shares>& shares_of_fields;
  const BlockField& error_of_fields;
  /// Of the computed velocity that the transport sees, at Gauss points; else empty.
  const BlockField& velocity_error;
  /// See smearing.h. Empty for a lone goal, and for the flow.
  const BlockField& smeared;

  Share own_space() const { return of.equation.is_flow ? flow_in_space : in_space; }
  Share own_time() const { return of.equation.is_flow ? flow_in_time : in_time; }
};

/// J'(error) on one step, with J's own error: what J's dual would give there. It sets `own_error`,
/// with the doubts that no dual finds, if J reads the step. Collective.
Deviation linear_deviation(const goal::Functional& functional, const ErrorStep& step,
                           slab::Indicators& own_error);

}  // namespace slabflow::gauge
