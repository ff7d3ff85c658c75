#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "slabflow/custom_goal.h"
#include "slabflow/goal/tested_residual.h"
#include "slabflow/problem/problem.h"
#include "slabflow/slab/sweep.h"
#include "slabflow/transport/transport.h"

namespace slabflow::goal {

/// The equations of a case, with their slabs. One that is not solved for is null.
struct Equations {
  const problem::Problem& problem;
  const flow::Flow* flow;
  const transport::Transport* transport;
  slab::Slabs& flow_slabs;
  slab::Slabs& transport_slabs;
  /// For a varied transport, those of the unvaried one, from which its fluxes are taken. The dual
  /// weighs the difference, with its values on the boundary.
  KeptResiduals* unvaried_residuals = nullptr;
};

/// For a J that is a sum of values at instants: the factors of the values at a step's nodes in
/// time. None if J does not read the step.
using Emphasis = std::function<std::vector<double>(const slab::Step&)>;

/// What a goal is defined on.
struct Setting : Equations {
  const problem::Goal& goal;
  /// Whether it reads the flow on the flow's own slabs, or else the transport.
  bool is_of_flow;
  /// Null for a goal that is taken over time, or at T.
  Emphasis emphasis{};

  const slab::Equation& equation() const {
    if (is_of_flow) return *flow;
    return *transport;
  }
  slab::Slabs& slabs() const { return is_of_flow ? flow_slabs : transport_slabs; }
};

Setting setting_of(const Equations& equations, const problem::Goal& goal);

/// J on one step as an integral of weight * (density - level), as far as sizes go.
struct Weighting {
  /// Null for a goal without one.
  const Datum* weight = nullptr;
  /// For each patch, whether the integral is over it; null for one over the domain.
  const std::vector<bool>* patches = nullptr;
  /// At a time in [0, 1].
  std::function<Values(const Region&, double time)> density;
  double level = 0;
  /// The density is this times u, if that is not zero.
  double gain = 0;
  bool is_linear = true;
  /// Whether the integral is taken at T alone.
  bool is_final = false;
};

/// A quantity J of the solution, as its dual sees it. All calls are collective, and come for
/// several steps at once.
class Functional {
 public:
  explicit Functional(Setting setting) : setting_(std::move(setting)) {}
  virtual ~Functional() = default;

  /// covector += J'(phi) on a step. The covector is one on the unknowns for a flux, and else on the
  /// fields; see flow::Flow.
  virtual void add_derivative(const slab::Step& step, BlockField& covector) const = 0;
  /// covector += dJ/dv (psi) on a step.
  virtual void add_velocity_derivative(const slab::Step& /*step*/, BlockField& /*covector*/) const {
  }
  /// The dual's values on the boundary; empty for zero.
  virtual Vector dual_boundary_values(const slab::Step& /*step*/, const SystemDoFs& /*dofs*/,
                                      int /*time_degree*/) const {
    return {};
  }
  /// A function of the primal space at which add_own_error() accounts for the residual, so that the
  /// estimate weighs with the dual less it; empty for zero.
  virtual BlockField tested_part(const slab::Step& /*step*/) const { return {}; }
  /// Adds the error that evaluate() itself makes on a step.
  virtual void add_own_error(const slab::Step& /*step*/, slab::Indicators& /*indicators*/) const {}
  /// What add_own_error() takes off in time, since the weighted residual holds it again.
  virtual double tested_residual(const slab::Step& /*step*/) const { return 0; }
  virtual Weighting weighting(const slab::Step& /*step*/) const { return {}; }
  /// Those of the other formulas in J, each with what it multiplies.
  virtual std::vector<Weighting> further_weightings(const slab::Step& /*step*/) const { return {}; }
  /// Of a goal that reads both equations: the summand that reads the flow on the flow's own slabs.
  /// Only the value of J includes it.
  virtual const Functional* flow_part() const { return nullptr; }

  /// Whether J reads the solution at T alone.
  bool is_final() const;
  bool reads(const slab::Step& step) const;
  bool reads_fields() const { return !settings().is_flux(); }
  const problem::Goal& settings() const { return setting_.goal; }
  const slab::Equation& equation() const { return setting_.equation(); }

 protected:
  flow::SharedFields fields(const slab::Step& step) const {
    return flow::fields_of(equation(), step);
  }

  Setting setting_;
};

/// A functional that computes its own value. The calls for steps come after evaluate().
class Goal : public Functional {
 public:
  using Functional::Functional;

  virtual double evaluate(slab::Slabs& slabs) = 0;
  /// J of the exact solution, if the case has one.
  virtual std::optional<double> exact_value(slab::Slabs& slabs) const = 0;

 protected:
  /// The times at which J reads a step.
  struct Reading {
    Times times;
    /// Zero if it does not read that step.
    double factor = 0;

    double time(int m) const { return times.reference(m); }
    double weight(int m) const { return factor * times.rule->weights[m]; }
  };
  Reading reading(const slab::Step& step, const slab::Accuracy& accuracy) const;
  /// Gives the sum over a reading's times of weight times integrand.
  using Integrand = std::function<Values(const slab::Step&, const Region&, const Reading&)>;
  /// Over the domain and the steps that J reads.
  double integrate(slab::Slabs& slabs, const slab::Accuracy& accuracy,
                   const Integrand& integrand) const;
  /// The exact concentration, if the case gives it.
  std::optional<formula::Formula> exact_concentration() const;
  Datum datum_of(std::vector<formula::Formula> components, const std::string& what) const;
};

/// Whether all goals read the flow and not the concentration.
bool concerns_flow(const problem::Problem& problem);

/// For a plain goal other than `none`.
std::unique_ptr<Goal> make_goal(const Setting& setting,
                                const std::vector<CustomGoal>& custom_goals);

/// Throws RunError if there is none of the goal's type.
const CustomGoal& find_custom(const problem::Goal& goal,
                              const std::vector<CustomGoal>& custom_goals);

std::unique_ptr<Goal> make_integral_goal(const Setting& setting);
std::unique_ptr<Goal> make_point_goal(const Setting& setting);
std::unique_ptr<Goal> make_error_goal(const Setting& setting);
std::unique_ptr<Goal> make_density_goal(const Setting& setting, const CustomGoal& custom);

}  // namespace slabflow::goal
