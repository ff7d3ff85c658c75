#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "slabflow/slab/datum.h"
#include "slabflow/slab/evaluator.h"
#include "slabflow/slab/slab.h"

namespace slabflow::slab {

/// The degrees of a discrete space. A pressure has one less in space.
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

/// The integrand (test applied to the test function) * (trial applied to the solution).
struct Product {
  int test_component = 0;
  Operator test;
  int trial_component = 0;
  Operator trial;
};

using Form = std::vector<Product>;

/// The integrands of M u' + A u = f on one time cell. Each call gives one entry for each of the
/// times, or a single one for all.
class Integrands {
 public:
  virtual ~Integrands() = default;

  /// For each component that has a time derivative: what that derivative, the jump and the source
  /// are tested with in a cell, and the boundary datum on a face.
  virtual std::vector<std::vector<Operator>> tests(const Region& region, const Times& times,
                                                   const Search& search) const = 0;
  /// A, in a cell or on a face.
  virtual std::vector<Form> forms(const Region& region, const Times& times,
                                  const Search& search) const = 0;

  /// The degree of both in time; empty if they are not polynomials.
  std::optional<int> degree_in_time = 0;
};

/// Flow or transport, as the sweeps and the estimates see it.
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
  /// For a Stokes system: the mass and the Laplacian of the pressure, as M and A.
  virtual std::unique_ptr<const Integrands> pressure_integrands() const { return nullptr; }

  bool has_pressure() const { return viscosity.has_value(); }
  /// The degree of each component.
  std::vector<int> degrees(int degree) const;
  Function zero_function(const MeshPtr& mesh, const Order& of_order) const;
  /// The cell-wise interpolant of another order.
  Function with_order(const Function& function, const Order& new_order) const;

  /// That of the solve in a space of this order.
  Accuracy accuracy(const Order& of_order) const;
  /// The primal solve's in space, and finer in time.
  Accuracy accuracy_fine_in_time() const;
  /// Finer than the primal solve's in both.
  Accuracy fine_accuracy(int test_degree) const;

  std::string name;
  int dim = 2;
  Order order;
  /// The number of components with a time derivative; a pressure follows them.
  int dynamic_components = 1;
  std::optional<double> viscosity;
  Datum source, initial_value;
  /// One for each patch.
  std::vector<Boundary> boundaries;
};

}  // namespace slabflow::slab
