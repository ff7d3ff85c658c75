#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/support/point.h"

namespace slabflow::adapt {

/// The fields of one problem at one time, on this rank's cells. Each cell has its own
/// (degree + 1)^dim nodes, equally spaced in reference coordinates and lexicographic.
struct Snapshot {
  struct Field {
    std::string name;
    /// 1, or 3 for a vector (in 2D too).
    int components = 1;
    /// Components run fastest.
    std::vector<double> values;
  };

  int dim = 2;
  int degree = 1;
  std::size_t cells = 0;
  std::vector<Point> nodes;
  /// Transport: concentration, velocity, and dual if there is one. Flow: velocity and pressure.
  std::vector<Field> node_fields;
  /// indicator, if there is one.
  std::vector<Field> cell_fields;
};

/// A view of the loop that has just ended.
class Solution {
 public:
  virtual ~Solution() = default;

  /// Empty if the problem is not solved for.
  virtual std::vector<double> slab_ends(Part part) const = 0;
  /// For any time in [0, T]; at a slab end, the limit from the left. Collective.
  virtual Snapshot snapshot(Part part, double time) const = 0;
  virtual LoopState state() const = 0;
};

enum class Ending {
  /// The tolerance was met.
  converged,
  /// None was asked for, and the loops ran.
  completed,
  maximum_loops,
  maximum_unknowns,
  /// By support/interrupt.h: a signal or the wall time.
  interrupted
};

/// Is told of a run as it goes, on every rank.
class Observer {
 public:
  virtual ~Observer() = default;

  /// `done` of `total` slabs are through `phase`. Comes from any thread, one call at a time.
  virtual void progress(const std::string& /*phase*/, std::size_t /*done*/, std::size_t /*total*/) {
  }
  /// Something the user should know, such as a solver's fallback. As for progress().
  virtual void note(const std::string& /*message*/) {}
  /// `last` says that the run ends with this loop, by its tolerance or its number of loops.
  /// A resumed run that has nothing left to do solves its last loop again and reports it, with
  /// the stored row.
  virtual void loop_ended(const LoopResult& /*result*/, const Solution& /*solution*/,
                          bool /*last*/) {}
};

}  // namespace slabflow::adapt
