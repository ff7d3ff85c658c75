#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "slabflow/formula/formula.h"
#include "slabflow/problem/coarse_mesh.h"
#include "slabflow/problem/data.h"
#include "slabflow/problem/goal.h"

namespace slabflow::problem {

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
  enum class Type { no_slip, slip, velocity, outflow, pressure, flow_rate, robin };
  Type type = Type::no_slip;
  /// The velocity (zero for no-slip and slip), the pressure of an open boundary, or the
  /// volume a time that enters.
  Data value;
  /// Patches that take their condition from one subsection have one number, and share a flow rate.
  int subsection = -1;
  /// Of `robin`, through which coefficient * (value - p) enters.
  Data coefficient{{0.0}, "Flow/Boundary/Coefficient", {}};

  /// Whether the solution decides what crosses it.
  bool is_open() const {
    return type == Type::outflow || type == Type::pressure || type == Type::robin;
  }
};

struct Flow {
  enum class Model { stokes, prescribed, navier_stokes, darcy };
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
  /// One formula, or one for each axis. Outside Darcy's model it may be infinite.
  std::optional<Data> permeability{};
  /// Of Darcy's model, and else zero.
  Data storage{{0.0}, "Flow/Storage", {}};
  Data source{{0.0}, "Flow/Source", {}};
  Data initial_pressure{{0.0}, "Flow/Initial pressure", {}};
  /// The regions without flow, as the case names them.
  std::vector<std::string> solids{};
  /// The other cells, with the same patches as the whole mesh. Null if there is no solid.
  std::shared_ptr<const CoarseMesh> fluid_mesh{};

  bool is_darcy() const { return model == Model::darcy; }
  bool has_inertia() const { return model == Model::navier_stokes && density > 0; }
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
  Data longitudinal_dispersivity{{0.0}, "Transport/Longitudinal dispersivity", {}};
  Data transverse_dispersivity{{0.0}, "Transport/Transverse dispersivity", {}};
  /// Between z and the other axes. It is the transverse one unless a case in 3D sets it.
  Data vertical_dispersivity{{0.0}, "Transport/Vertical dispersivity", {}};
  /// What the water from the flow's source holds.
  Data source_concentration{{0.0}, "Transport/Source concentration", {}};

  bool has_dispersion() const {
    return !longitudinal_dispersivity.components.front().is_zero() ||
           !transverse_dispersivity.components.front().is_zero() ||
           !vertical_dispersivity.components.front().is_zero();
  }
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

struct Problem;

/// The case with one constant of Definitions moved a little, for the goals' derivatives by it.
struct Variation {
  std::string constant;
  /// The constant's own value, and what is added to it.
  double value = 0, step = 0;
  /// It has the same mesh, degrees, break times and kinds of conditions and goals.
  std::shared_ptr<const Problem> problem;
  /// Whose formulas or numbers differ. A prescribed velocity counts for the transport too.
  bool changes_flow = true, changes_transport = true, changes_goals = true;
  /// Of the transport: whether more differs than its source, initial value and boundary values.
  bool changes_coefficients = true;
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
  /// In the order of the case, and never empty.
  std::vector<Goal> goals{Goal()};
  Adaptivity adaptivity;
  Solver solver;
  Output output;
  /// Under `all` there is no time: the run is the unit interval, on which nothing changes.
  enum class Steady { none, all, flow };
  Steady steady = Steady::none;
  std::vector<NamedTable> tables{};
  /// One for each constant that some goal's Sensitivities names.
  std::vector<Variation> variations{};

  bool is_steady() const { return steady == Steady::all; }
  bool has_steady_flow() const { return steady != Steady::none; }
  /// The first goal that has a tolerance, or else the first. convergence.csv describes it.
  const Goal& leading_goal() const { return goals[leading_index()]; }
  std::size_t leading_index() const;
  bool has_goal() const { return goals.front().type != Goal::Type::none; }
  bool has_tolerance() const { return leading_goal().has_tolerance(); }
  /// Whether that goal, or each goal, reads the flow and not the concentration.
  bool is_flow_goal(const Goal& goal) const;
  bool has_only_flow_goals() const;
  /// Whether one dual cannot give all estimates, so that the error is solved for as well.
  bool solves_for_error() const { return goals.size() > 1 || !goals.front().is_plain(); }
  bool solves_flow() const { return flow.model != Flow::Model::prescribed; }
  /// The cells in which the flow is solved for.
  const CoarseMesh& flow_mesh() const { return flow.fluid_mesh ? *flow.fluid_mesh : mesh; }
};

}  // namespace slabflow::problem
