#pragma once

#include <map>
#include <utility>
#include <vector>

#include "slabflow/slab/sweep.h"

namespace slabflow::estimate {

/// The estimate misses a product of the solution's and the dual's errors, so it can be believed
/// where no place leaves both unresolved. With the parts of a Spectrum, over space and time,
///     q = integral of top(u) top(z) / integral of variation(u) size(z),
/// which depends on no unit, and on no offset in u.
class Resolution {
 public:
  /// The integrals over one step, and over this rank's cells.
  struct Products {
    std::vector<double> tops_in_space;
    double tops_in_time = 0;
    double scale = 0;
    double doubts_of_jumps = 0;
  };

  /// Also raises the doubts of the cells in which the solution jumps. Collective.
  static Products of(const slab::DualStep& step, slab::Indicators& indicators);
  void add(const slab::Slab& slab, const Products& products);
  /// Adds a share of the indicators' sizes that grows with q to the doubts, where q comes from, and
  /// returns q and the sum of all doubts that this class has raised. Collective.
  std::pair<double, double> raise_doubts(slab::Slabs& slabs) const;

 private:
  std::map<const slab::Slab*, Products> of_slabs_;
};

}  // namespace slabflow::estimate
