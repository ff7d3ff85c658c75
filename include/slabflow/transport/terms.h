#pragma once

#include <functional>

#include "slabflow/slab/symbols.h"

// The physical terms of the transport in a cell, one a file in src/transport/terms/.

namespace slabflow::transport {

class Transport;

/// What a term reads and adds to, in some cells at one time.
struct Cell {
  slab::Symbols& at;
  const slab::Unknown& u;
  const slab::TestFunction& phi;
  const slab::VectorValues& v;
  /// Whether SUPG needs `strong_form`.
  bool is_stabilised = false;

  /// Terms as they stand in the differential equation. They are tested with phi, and by SUPG.
  slab::Trial pointwise{};
  /// Terms that are integrated by parts, and the same as they stand, for SUPG.
  slab::Form by_parts{};
  slab::Trial strong_form{};
};

struct Term {
  std::function<void(Cell&)> add;
  bool varies_in_time = false;
  bool is_linear = true;
};

/// `transport` must outlive its terms.
Term convection_term();
Term diffusion_term(const Transport& transport);
Term reaction_term(const Transport& transport);

}  // namespace slabflow::transport
