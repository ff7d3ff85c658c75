#pragma once

#include <map>

#include "slabflow/goal/goal.h"

namespace slabflow::goal {

/// J = extra(u) - the integral over time and a boundary of weight . flux, where the flux is what
/// integration by parts leaves: eps du/dn, nu dv/dn - p n, or Darcy's -v.n. Where values are
/// prescribed, the flux is the residual, tested with a discrete function psi that equals the weight
/// there; that converges faster than the gradient. So it is on stiff walls. Elsewhere it is data.
/// With an emphasis, the weight is multiplied by the polynomial in time that picks the rates at the
/// nodes.
class BoundaryGoal : public Goal {
 public:
  BoundaryGoal(const Setting& setting, std::vector<formula::Formula> weight);

  double evaluate(slab::Slabs& slabs) override;
  /// The parts of evaluate(): once for the slabs, and then for any steps, several at once.
  void prepare(slab::Slabs& slabs);
  void prepare_like(const BoundaryGoal& prepared);
  double share(const slab::Step& step);

  std::optional<double> exact_value(slab::Slabs& slabs) const override;
  /// What J gains a time, for the exact solution, at each of the times. Empty if there is none.
  std::vector<double> exact_rates(const slab::Step& step, const Times& times) const;

  void add_derivative(const slab::Step& step, BlockField& covector) const override;
  Vector dual_boundary_values(const slab::Step& step, const SystemDoFs& dofs,
                              int time_degree) const override;
  BlockField tested_part(const slab::Step& step) const override;
  void add_own_error(const slab::Step& step, slab::Indicators& indicators) const override;
  double tested_residual(const slab::Step& step) const override;
  Weighting weighting(const slab::Step& step) const override;

 protected:
  /// For each of the times, or one for all; a product's test component picks the weight's.
  using Forms = std::function<std::vector<Form>(const Region&, const Times&)>;

  /// Both are collective.
  virtual Forms extra(const slab::Step& step) const = 0;
  virtual Forms flux(const slab::Step& step) const = 0;
  /// The part of a scalar's flux that does not depend on it, and that the forms therefore lack.
  virtual Samples given_flux(const Region& /*region*/, const Times& /*times*/) const {
    return {1, 1};
  }
  /// For each patch, whether it is a stiff wall; see stiff_walls.h. Collective.
  virtual std::vector<char> find_stiff_walls(const slab::Step& step) const;
  /// Adds the part of J that does not depend on the discrete solution. Collective.
  virtual void add_known_flux(const slab::Step& /*step*/, const slab::Accuracy& /*accuracy*/,
                              std::vector<double>& /*cell_values*/) const {}

  /// (part, time): what is taken off the exact flux's diagonal; empty for nothing. Collective.
  virtual algebra::Dense exact_levels(const slab::Step& /*step*/, const Times& /*times*/) const {
    return {};
  }

  /// Calls `task` for the goal's faces.
  void for_own_faces(const slab::Step& step, const slab::Accuracy& accuracy,
                     const RegionTask& task) const;
  /// Calls `task` with psi's values for the faces beside those, whose flux J holds. Collective.
  void for_neighbours(const slab::Step& step, const slab::Accuracy& accuracy,
                      const std::function<void(const Region&, const Samples& psi)>& task) const;
  /// The exact rate is the integral of weight . (matrix n), for formulas given by rows.
  void set_exact_flux(const std::vector<formula::Formula>& matrix);
  /// The factors on the weight that the emphasis stands for.
  std::vector<double> profile(const slab::Step& step, const Rule1D& times) const;
  Samples weight_on(const slab::Step& step, const Region& region, const Times& times,
                    const Search& search) const;

  Datum weight_;

 private:
  bool is_constrained(int patch) const;
  bool is_stiff(const slab::Step& step, int patch) const;
  /// Whether the goal takes the flux through that patch from the residual, or through any.
  bool is_tested(const slab::Step& step, int patch) const;
  bool has_tested_part(const slab::Step& step) const;
  Vector interpolated_weight(const slab::Step& step, const SystemDoFs& dofs, int time_degree) const;
  BlockField test_function(const slab::Step& step) const;
  /// On stiff walls, it leaves out the share that `psi` has of the weight, unless that is empty.
  void add_surface_terms(const slab::Step& step, const slab::Accuracy& accuracy,
                         const BlockField& psi, bool with_forms, BlockField& covector) const;
  Samples wall_weight(const slab::Step& step, const Region& region, const Times& times,
                      Samples weight, const BlockField& psi) const;
  /// The flux that psi picks up on stiff walls beside the goal's, and if `with_forms` their forms.
  void add_stiff_neighbours(const slab::Step& step, const slab::Accuracy& accuracy,
                            const BlockField& psi, bool with_forms, BlockField& covector) const;
  /// The dual's boundary values, of one more degree in time.
  BlockField dual_datum(const slab::Step& step, int degree) const;
  int dual_degree() const;
  void add_neighbours_flux(const slab::Step& step, const BlockField& psi,
                           BlockField& covector) const;
  void add_given_flux(const slab::Step& step, const slab::Accuracy& accuracy, const BlockField& psi,
                      const std::function<bool(int patch)>& is_of_kind,
                      std::vector<double>& cell_values) const;
  /// That flux of the solution, for each cell.
  std::vector<double> picked_up(const slab::Step& step, const BlockField& psi) const;
  std::vector<double> surface_values(const slab::Step& step, const slab::Accuracy& accuracy) const;

  std::vector<formula::Formula> weight_formulas_;
  std::optional<Datum> exact_flux_;
  /// rho(psi), by the number of the step.
  std::vector<double> residual_parts_;
  /// By the start of the step, for those that have any.
  std::map<double, std::vector<char>> stiff_walls_;
};

std::unique_ptr<BoundaryGoal> make_outflow_goal(const Setting& setting);
std::unique_ptr<BoundaryGoal> make_force_goal(const Setting& setting);
/// For Darcy's flow.
std::unique_ptr<BoundaryGoal> make_flow_rate_goal(const Setting& setting);
std::unique_ptr<BoundaryGoal> make_boundary_goal(const Setting& setting);

}  // namespace slabflow::goal
