#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <vector>

#include "slabflow/field/field.h"

namespace slabflow::slab {

/// What the estimate may miss on a slab: unsigned, in the goal's units, and by what would remove
/// it.
struct Doubts {
  /// For each of this rank's cells.
  std::vector<double> cells;
  /// The total over all ranks.
  double time = 0;
};

/// A slab's share of the estimate, signed.
struct Indicators {
  /// For each of this rank's cells.
  std::vector<double> cells;
  /// The totals over all ranks.
  double space = 0;
  double time = 0;
  Doubts doubts{};

  double sum() const { return space + time; }
  double size() const { return std::abs(space) + std::abs(time); }
};

/// Zero for each cell, also in the doubts.
Indicators no_indicators(const Mesh& mesh);

/// What one time cell's equations put into the mass budget.
struct Supply {
  /// By the source and the boundary data.
  double data = 0;
  /// Out through the boundaries with prescribed values.
  double outflux = 0;
};

/// A time interval with one mesh.
struct Slab {
  Slab(double from, double to, MeshPtr on, int cells_in_time)
      : start(from), end(to), mesh(std::move(on)), time_cells(cells_in_time) {}

  /// Where a time cell starts.
  double time(int index) const {
    return index == time_cells ? end : start + (end - start) * index / time_cells;
  }

  double start;
  double end;
  MeshPtr mesh;
  int time_cells;
  /// Primal, constrained ones too, over all time cells and nodes.
  double unknowns = 0;

  /// One for each time cell.
  std::vector<BlockField> solution;
  std::vector<Supply> supply;
  /// Of its last primal solve.
  int iterations = 0;
  /// The dual, interpolated into the primal space, for output.
  std::vector<BlockField> dual;
  /// In the enriched space: the solution's error while a goal needs it, and its residual while that
  /// saves the duals computing it again.
  std::vector<BlockField> error, residual;
  Indicators indicators;
  /// Of a nonlinear equation: the logarithm of the factor by which its last dual grew over the
  /// slab, beyond what the goal fed it.
  double dual_growth = 0;
  /// Until it is solved: the slab of the loop before that it came from, for Newton's first guess.
  std::shared_ptr<const Slab> earlier;

  /// Names this solution, and those that it was computed from: the slab before, and the flow.
  std::uint64_t stamp = 0;
  std::pair<std::uint64_t, std::uint64_t> inputs{};
};

using Slabs = std::list<Slab>;

/// One time cell of a slab.
struct Step {
  Slab* slab = nullptr;
  int index = 0;
  double start = 0;
  double end = 0;
  /// The solution of the step before; null at t = 0.
  const BlockField* before = nullptr;
  bool is_last = false;
  /// About how many steps in a row have this mesh and length, and so may share a solver.
  int alike = 1;
  /// Its place among the steps of all slabs.
  std::size_t number = 0;

  const MeshPtr& mesh() const { return slab->mesh; }
  const BlockField& solution() const { return slab->solution[index]; }
  double length() const { return end - start; }
  /// To nine digits, so that steps which differ by rounding share their matrices.
  double rounded_length() const;
  Times times(const Rule1D& rule) const { return {start, end, &rule}; }
};

std::vector<Step> steps_of(Slabs& slabs);

/// The sum of a number for each step, computed on several threads. The task may be collective.
double sum_over_steps(Slabs& slabs, const std::function<double(const Step&)>& task);

/// The sums over the slabs of the signed indicators in space and in time.
Indicators totals(const Slabs& slabs);

/// The slab that holds a time; at a slab end, the earlier one.
const Slab& slab_at(const Slabs& slabs, double time);

}  // namespace slabflow::slab
