#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "slabflow/support/point.h"
#include "slabflow/transport/moment.h"

namespace slabflow::adapt {

enum class Part { flow, transport };

/// How far a loop's estimate can be believed, and what holds it up. Errors are in the goal's units.
struct Evidence {
  /// The sum of all indicators' sizes.
  double sizes = 0;
  /// The sum of what they may miss.
  double doubt = 0;
  /// How far the solution and its dual are unresolved in the same place; see estimate/resolution.h.
  double unresolved = 0;
  /// What rounding and the linear solves' residuals may do.
  double noise = 0;
  /// The indicators and doubts of cells and slabs that cannot be split.
  double stuck_in_space = 0, stuck_in_time = 0;
  /// The centre of the cell with the largest error, and the start of the slab with the largest.
  double x = 0, y = 0, z = 0, time = 0;
};

struct CurvePoint {
  double time = 0, value = 0;
  std::optional<double> estimate{}, error_bound{}, error{};
  /// As in GoalRow.
  double shares = 0;
};

/// The derivative of a goal by a constant. It has no error bound.
struct Sensitivity {
  std::string constant;
  /// The constant's value.
  double at = 0;
  double value = 0;
  /// Since the loop before.
  std::optional<double> change{};
};

/// One goal in one loop. Of a curve, `goal` is the value of largest size, and the three errors are
/// the largest over its times. Of a field, they are norms of its error.
struct GoalRow {
  /// See problem::Goal::label.
  std::string name;
  double goal = 0;
  std::optional<double> error{}, estimate{}, error_bound{};
  /// Of a curve's peak, or of an extreme.
  std::optional<double> time{};
  std::optional<Point> place{};
  std::vector<Sensitivity> sensitivities{};
  std::vector<CurvePoint> curve{};
  /// Kept in the checkpoint alone: the sum of the sizes of the estimate's shares, and the evidence.
  double shares = 0;
  std::optional<Evidence> evidence{};
};

/// One row of convergence.csv, which describes the leading goal. A figure that does not exist is
/// empty.
struct LoopRow {
  int loop = 0;
  std::optional<double> flow_slabs, flow_max_cells, flow_unknowns, flow_error, flow_indicator;
  std::optional<double> transport_slabs, transport_max_cells, transport_unknowns;
  std::optional<double> goal, error, eta_space, eta_time, eta_flow, estimate, error_bound,
      effectivity;
  double seconds = 0;
  /// Kept in the checkpoint alone. A loop without an estimate has none, and a stored one may not.
  std::optional<Evidence> evidence{};
  /// One for each of the problem's goals, and none for `none`. A stored row may lack them; see
  /// complete_stored_rows().
  std::vector<GoalRow> goals{};
};

/// One row of slabs.csv.
struct SlabRow {
  Part part = Part::transport;
  double start = 0, end = 0, cells = 0, unknowns = 0;
  std::optional<double> eta_space, eta_time;
};

using HistoryRow = transport::Moment;

/// All the figures of one loop; the same on every rank.
struct LoopResult {
  LoopRow row;
  std::vector<SlabRow> slabs;
  /// Empty, like the three figures after it, in a run without transport.
  std::vector<HistoryRow> history;
  std::optional<double> minimum, maximum, mass_defect;
  /// By problem, the most iterations that a slab's primal solve took.
  std::map<std::string, double> iterations;
  /// Thread seconds by phase since this process started.
  std::map<std::string, double> phase_seconds;
};

enum class Ending {
  /// The tolerance was met.
  converged,
  /// None was asked for, and the loops ran.
  completed,
  maximum_loops,
  maximum_unknowns,
  /// More loops would not meet the tolerance; see stall.h.
  stalled,
  /// By support/interrupt.h: a signal or the wall time.
  interrupted
};

/// A leaf of a slab's refinement tree.
struct CellState {
  std::uint32_t coarse_cell = 0;
  std::uint32_t level = 0;
  /// The child numbers from the coarse cell down, `dim` bits each, the last in the lowest bits.
  std::uint64_t path = 0;
  double indicator = 0;
};

struct SlabState {
  Part part = Part::transport;
  double start = 0, end = 0, time_indicator = 0;
  /// This rank's share. On resuming, the ranks may hold the cells in any split.
  std::vector<CellState> cells;
};

/// What the loop needs to go on: the rows so far, and the last loop's slabs with their indicators.
struct LoopState {
  std::vector<LoopRow> rows;
  std::vector<SlabState> slabs;
};

}  // namespace slabflow::adapt
