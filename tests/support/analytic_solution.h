#pragma once

#include <string>

#include "slabflow/adapt/observer.h"
#include "slabflow/problem/problem.h"

namespace slabflow::test {

/// Closed-form fields on a mesh whose finer cells follow a moving point, up to the end time 2.
/// With several ranks the first has no cells. closed_form.py has the same formulas.
struct AnalyticSolution : adapt::Solution {
  /// "box": sheared, with a concentration that is a polynomial of the cells' degree. "ring": radii
  /// 0.4 to 1 around the z axis, 0.5 high. "strip": 30 x 0.5 x 1. These two hold a moving bell.
  std::string shape = "box";
  int dim = 2;
  int degree = 2;
  int cells_per_direction = 3;
  int transport_slabs = 3;
  int flow_slabs = 2;

  problem::Problem problem() const;

  std::vector<double> slab_ends(adapt::Part part) const override;
  adapt::Snapshot snapshot(adapt::Part part, double time) const override;
  adapt::LoopState state() const override { return {}; }

 private:
  Point place(const Point& reference) const;
  void add_cell(adapt::Snapshot& snapshot, const Point& corner, double size) const;
  void add_fields(adapt::Snapshot& snapshot, adapt::Part part, double time) const;
};

}  // namespace slabflow::test
