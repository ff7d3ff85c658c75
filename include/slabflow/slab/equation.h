#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "slabflow/algebra/step_system.h"
#include "slabflow/field/datum.h"
#include "slabflow/field/evaluator.h"
#include "slabflow/field/system_dofs.h"
#include "slabflow/form/integrands.h"
#include "slabflow/slab/slab.h"

namespace slabflow::slab {

/// The degrees of a discrete space. A multiplier has one less in space.
struct Order {
  int space = 1;
  int time = 0;
};

/// How finely data are integrated.
struct Accuracy {
  int points = 0;
  int time_points = 0;
  Search data;
  Search coefficients;
};

struct StepEquation;

/// A system of named components, as the sweeps and the estimates see it.
class Equation {
 public:
  enum class Wall {
    /// Nothing to integrate.
    natural,
    /// A form and a datum on its faces.
    weak,
    /// The datum is the solution's value.
    fixed,
    /// Fixed at zero, also where it meets other walls.
    zero,
    /// The normal component is zero, with a form on its faces.
    slip
  };
  struct Boundary {
    Wall wall = Wall::natural;
    Datum datum;
    /// On a fixed wall: the datum is only the mean of a profile, which `add_profiles` sets.
    bool has_profile = false;

    bool is_fixed() const { return wall == Wall::fixed || wall == Wall::zero; }
    bool has_integrals() const { return wall == Wall::weak || wall == Wall::slip; }
  };

  virtual ~Equation() = default;

  /// Collective. Without `stabilised`, the plain Galerkin form.
  virtual std::unique_ptr<const Integrands> integrands(const Step& step, bool stabilised) const = 0;
  /// Those of a dual in a higher degree, and of the residual that it weighs. Collective.
  virtual std::unique_ptr<const Integrands> enriched_integrands(const Step& step) const {
    return integrands(step, true);
  }
  /// The stamp of what the coefficients on a slab are computed from, or zero.
  virtual std::uint64_t coefficient_stamp(const Slab& /*slab*/) const { return 0; }
  /// The times in a time cell at which prescribed values are read.
  virtual const Rule1D& datum_times(int time_degree) const { return time_nodes(time_degree); }
  /// An equation with a multiplier names the preconditioner of its saddle point. Collective.
  virtual algebra::BlockInverse block_inverse(const StepEquation& /*of*/,
                                              const SystemDoFs& /*dofs*/,
                                              Direction /*direction*/) const {
    return nullptr;
  }

  /// Of a nonlinear equation, at the step's solution: the factor on a time derivative, over the
  /// step in pseudo-time that Newton's method can surely take. Zero if there is no such
  /// continuation. Collective.
  virtual double pseudo_time_shift(const Step& /*step*/) const { return 0; }

  bool has_multiplier() const { return components.back().kind == Component::Kind::multiplier; }
  /// The number of the other components, which come first.
  int primary_components() const {
    return static_cast<int>(components.size()) - (has_multiplier() ? 1 : 0);
  }
  bool evolves(int component) const {
    return components[component].kind == Component::Kind::evolving;
  }
  /// That of a dual which sees the error in time.
  int enriched_time_degree() const { return is_steady ? 0 : order.time + 1; }
  /// The degree of each component.
  std::vector<int> degrees(int degree) const;
  BlockField zero_function(const MeshPtr& mesh, const Order& of_order) const;
  /// The cell-wise interpolant of another order.
  BlockField with_order(const BlockField& function, const Order& new_order) const;

  /// That of the solve in a space of this order.
  Accuracy accuracy(const Order& of_order) const;
  /// The primal solve's in space, and finer in time.
  Accuracy accuracy_fine_in_time() const;
  /// Finer than the primal solve's in both.
  Accuracy fine_accuracy(int test_degree) const;

  std::string name;
  int dim = 2;
  Order order;
  std::vector<Component> components;
  /// If not, the integrands read the step's solution, which is Newton's iterate during the solve.
  bool is_linear = true;
  /// The relative error at which Newton's method stops, unless Solver/Tolerance is set.
  double newton_tolerance = 1e-10;
  Datum source, initial_value;
  /// One for each patch.
  std::vector<Boundary> boundaries;
  /// Completes the values of the other fixed walls at these times; may be null. Collective.
  std::function<void(const SystemDoFs&, const Times&, const Search&, Vector& values)> add_profiles;
  /// No component evolves and no datum depends on t. It then has one step, of degree 0 in time.
  bool is_steady = false;
  bool is_flow = false;
  /// Whether the solves' rule holds the product of any two functions of the enriched space in its
  /// own polynomials. A projected coefficient then gives the exact matrix, which is definite.
  bool resolves_products = false;
  /// For each unconnected part of the domain, whether the last component is determined only up to a
  /// constant there. It then gets the mean zero. Empty for none.
  std::vector<char> floating_parts;
};

}  // namespace slabflow::slab
