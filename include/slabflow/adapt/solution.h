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

  /// Empty if the problem is not solved for, and zero alone if it is steady.
  virtual std::vector<double> slab_ends(Part part) const = 0;
  /// For any time in [0, T]; at a slab end, the limit from the left. Collective.
  virtual Snapshot snapshot(Part part, double time) const = 0;
  virtual LoopState state() const = 0;
};

}  // namespace slabflow::adapt
