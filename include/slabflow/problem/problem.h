#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "slabflow/formula/formula.h"
#include "slabflow/problem/coarse_mesh.h"
#include "slabflow/support/errors.h"

namespace slabflow::problem {

/// A scalar or vector function from the case file, with `exact` and `manufactured` resolved.
struct Data {
  /// One entry for a scalar, `dim` for a vector.
  std::vector<formula::Formula> components;
  /// For messages, as in "Transport/Source".
  std::string key;
  Origin origin;
};

struct Discretisation {
  int degree = 2;
  int time_degree = 1;
  int initial_refinements = 0;
  int initial_slabs = 1;
  int time_cells_per_slab = 1;
  /// Whether the case leaves `initial_refinements` to the mesh.
  bool has_automatic_refinements = false;
};

struct FlowBoundary {
  enum class Type { no_slip, slip, velocity, outflow, pressure, flow_rate };
  Type type = Type::no_slip;
  /// The velocity (zero for no-slip and slip), the pressure of an open boundary, or the
  /// volume a time that enters.
  Data value;
  /// Patches that take their condition from one subsection have one number, and share a flow rate.
  int subsection = -1;

  /// Whether the solution decides what crosses it.
  bool is_open() const { return type == Type::outflow || type == Type::pressure; }
};

struct Flow {
  enum class Model { stokes, prescribed };
  Model model = Model::stokes;
  Data prescribed_velocity;
  double viscosity = 1;
  Data force;
  Data initial_velocity;
  std::optional<Data> exact_velocity, exact_pressure;
  Discretisation discretisation;
  bool divergence_free_projection = false;
  /// One for each patch of the mesh.
  std::vector<FlowBoundary> boundaries;
  /// Zero for creeping flow, which has no dv/dt.
  double density = 1;
};

struct TransportBoundary {
  enum class Type { no_flux, value, flux, robin, inflow };
  Type type = Type::no_flux;
  /// Both are zero where they do not apply.
  Data value;
  Data coefficient;
};

struct Transport {
  Data diffusion;
  Data reaction;
  Data source;
  Data initial_value;
  std::optional<Data> exact_solution;
  Discretisation discretisation;
  int dual_degree = 3;
  /// delta_0; empty for `automatic`.
  std::optional<double> supg_factor;
  /// One for each patch of the mesh.
  std::vector<TransportBoundary> boundaries;
  /// The stored amount is capacity * u, and the fluid carries fluid_capacity * u.
  Data capacity{{1.0}, "Transport/Capacity", {}};
  double fluid_capacity = 1;
  Data decay{{0.0}, "Transport/Decay", {}};
};

/// What a goal reads: a sum of the unknowns, each times a formula, and a rest without them.
struct Quantity {
  /// The rest and the factor of u; then, unless all are zero, those of a computed v and of p.
  Data terms{{0.0, 1.0}, "Goal/Quantity", {}};
  /// As the case gives it; empty for the default.
  std::string text{};

  const formula::Formula& rest() const { return terms.components[0]; }
  const formula::Formula& of_concentration() const { return terms.components[1]; }
  const formula::Formula& of_flow(int component) const { return terms.components[2 + component]; }
  bool reads_concentration() const { return !of_concentration().is_zero(); }
  bool reads_flow() const { return terms.components.size() > 2; }
};

struct Goal {
  enum class Type {
    mean,
    integral,
    point,
    outflow,
    force,
    final_error,
    space_time_error,
    custom,
    none,
    flow_rate
  };
  Type type = Type::mean;
  /// The type's keyword, or the name under which a custom goal was registered.
  std::string name;
  Data weight;
  bool at_final_time = false;
  CellPoint point;
  /// For each patch of the mesh, whether it belongs to Goal/Boundary.
  std::vector<bool> on_patch;
  Point direction{};
  double tolerance = 0;
  double relative_tolerance = 0;
  std::optional<double> reference_value;
  Quantity quantity{};

  bool has_boundary() const { return std::count(on_patch.begin(), on_patch.end(), true) > 0; }
  bool is_error() const { return type == Type::final_error || type == Type::space_time_error; }
  bool has_tolerance() const { return tolerance > 0 || relative_tolerance > 0; }
};

struct FixedFractions {
  double flow_balance = 1;
  double space_time_balance = 2;
  /// Empty for `balanced`.
  std::optional<double> transport_space, transport_time;
  double flow_space = 0.33;
  formula::Formula flow_time = 0.2;
  bool of_error = false;
  /// Empty for "as in other slabs".
  std::optional<double> transport_space_in_split_slabs, flow_space_in_split_slabs;
  double transport_coarsening = 0.02;
  double flow_coarsening = 0.02;
};

struct Adaptivity {
  enum class Strategy { automatic, fixed_fractions, uniform };
  enum class Weights { enriched, reconstructed, none };
  enum class Reconstruction { radau, lobatto };
  enum class FlowIndicator { dual, kelly, exact_error };
  Strategy strategy = Strategy::automatic;
  Weights weights = Weights::enriched;
  Reconstruction reconstruction = Reconstruction::radau;
  FlowIndicator flow_indicator = FlowIndicator::dual;
  /// Sorted, inside (0, T): those of the case, and those at which boundary data switch.
  std::vector<double> break_times;
  int maximum_loops = 5;
  double maximum_unknowns = 1e8;
  std::optional<double> maximum_wall_time;
  FixedFractions fixed_fractions;
};

struct Solver {
  enum class Type { automatic, direct, iterative, umfpack };
  Type type = Type::automatic;
  std::optional<double> tolerance;
};

struct Output {
  enum class Fields { last, every, none };
  Fields fields = Fields::last;
  /// Sorted; empty for each slab's end.
  std::vector<double> times;
  std::vector<CellPoint> probes;
};

/// A `Table NAME` of the case.
struct NamedTable {
  std::string name;
  std::string file;
  /// Of the arguments, then of the value.
  std::vector<std::string> headings;
  std::shared_ptr<const formula::Table> table;
};

/// A case, validated.
struct Problem {
  /// The case file's name without folder and extension.
  std::string name;
  int dim = 2;
  double end_time = 1;
  CoarseMesh mesh;
  Flow flow;
  std::optional<Transport> transport;
  Goal goal;
  Adaptivity adaptivity;
  Solver solver;
  Output output;
  /// Under `all` there is no time: the run is the unit interval, on which nothing changes.
  enum class Steady { none, all, flow };
  Steady steady = Steady::none;
  std::vector<NamedTable> tables{};

  bool is_steady() const { return steady == Steady::all; }
  bool has_steady_flow() const { return steady != Steady::none; }
  /// Whether the goal reads the flow and not the concentration.
  bool has_flow_goal() const {
    return !transport || goal.type == Goal::Type::force || goal.type == Goal::Type::flow_rate ||
           (goal.quantity.reads_flow() && !goal.quantity.reads_concentration());
  }
  bool solves_flow() const { return flow.model == Flow::Model::stokes; }
};

}  // namespace slabflow::problem
