#pragma once

#include <vector>

#include "slabflow/algebra/sparse.h"

namespace slabflow::algebra {

/// How unknowns are shared among ranks. A rank holds every unknown that its cells touch; one rank
/// owns each, and the others hold ghosts. All calls are collective.
struct Distribution {
  struct Neighbour {
    int rank = 0;
    /// Our unknowns that the neighbour holds as ghosts, and its unknowns that we hold.
    std::vector<int> lent, borrowed;
  };

  std::vector<char> owned;
  std::vector<Neighbour> neighbours;

  int size() const { return static_cast<int>(owned.size()); }
  /// Places `other`'s unknowns after these.
  void append(const Distribution& other);
  /// Unknowns [first, last), numbered from zero.
  Distribution part(int first, int last) const;

  /// Turns each rank's contributions into the total, on every rank that holds the unknown.
  void sum_shared(Vector& x, int n_time_nodes) const;
  /// Gives ghosts their owners' values.
  void update_ghosts(Vector& x, int n_time_nodes) const;
  /// The total of `x` over all unknowns and time nodes.
  double total(const Vector& x, int n_time_nodes) const;
  /// Numbers that run through the owned unknowns rank by rank.
  std::vector<int> global_numbers() const;
};

}  // namespace slabflow::algebra
