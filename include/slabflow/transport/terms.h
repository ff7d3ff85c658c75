#pragma once

#include <functional>

#include "slabflow/transport/diffusion_tensor.h"

// The physical terms of the transport in a cell, one a file in src/transport/terms/.

namespace slabflow::transport {

class Transport;

/// What a term reads and adds to, in some cells at one time.
struct Cell {
  Symbols& at;
  const Unknown& u;
  const TestFunction& phi;
  const VectorValues& v;
  /// Row d is dv/dx_d. It is set only where SUPG needs it for the dispersion.
  const TensorValues& slopes_of_v;
  /// The values of Transport::injection.
  const Values& injection;
  /// Whether SUPG needs `strong_form`.
  bool is_stabilised = false;

  /// Terms as they stand in the differential equation. They are tested with phi, and by SUPG.
  Trial pointwise{};
  /// Terms that are integrated by parts, and the same as they stand, for SUPG.
  Form by_parts{};
  Trial strong_form{};
};

struct Term {
  std::function<void(Cell&)> add;
  bool varies_in_time = false;
  bool is_linear = true;
};

/// `transport` must outlive its terms.
Term convection_term();
Term diffusion_term(const Transport& transport);
Term dispersion_term(const Transport& transport);
Term injection_term(const Transport& transport);
Term reaction_term(const Transport& transport);

}  // namespace slabflow::transport
