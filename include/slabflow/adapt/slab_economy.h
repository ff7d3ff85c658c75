#pragma once

#include <vector>

#include "slabflow/adapt/plan.h"
#include "slabflow/slab/equation.h"

namespace slabflow::adapt {

/// What refining and coarsening one slab would gain and cost, at a price of an unknown in units of
/// the goal's error. It is the same on all ranks, but for the requested cells.
class SlabEconomy {
 public:
  struct Outcome {
    int pieces = 1;
    /// The predicted sum of the indicators' sizes, and unknowns.
    double error = 0;
    double unknowns = 0;
    /// The unknowns that coarsening and joining take away, which `unknowns` leaves out.
    double freed = 0;
  };

  /// Collective.
  SlabEconomy(const slab::Slab& slab, const slab::Order& order, bool may_coarsen = true);

  const slab::Slab& subject() const { return slab_; }
  Outcome as_it_is() const;
  /// The steps with the least error + price * unknowns.
  Outcome best(double price) const;
  /// The cells for that; empty if the mesh stays. Collective.
  std::optional<std::vector<CellKey>> requested_cells(double price, double pieces) const;
  /// The unknowns that joining the two slabs would save; zero if it is not worth its error.
  double gain_of_joining(const SlabEconomy& next, double price) const;

 private:
  /// A cell that holds most of its family's error at a corner is refined towards that corner.
  enum Kind { smooth, singular, deepest, family };
  struct Bin {
    Kind kind;
    double indicator;
    double count;
  };
  struct Change {
    int levels = 0;
    double error = 0;
    double cells = 0;
  };

  void classify(bool may_coarsen);
  Change change(Kind kind, double indicator, double price_of_cell) const;

  const slab::Slab& slab_;
  slab::Order order_;
  int children_;
  double time_error_;
  /// For each of this rank's cells, the logarithmic bin of its indicator, and of its family's sum.
  std::vector<int> cell_bins_, family_bins_;
  std::vector<Kind> kinds_;
  std::vector<Bin> bins_;
};

}  // namespace slabflow::adapt
