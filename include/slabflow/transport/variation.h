#pragma once

#include <vector>

#include "slabflow/slab/weak_form.h"
#include "slabflow/transport/transport.h"

namespace slabflow::transport {

/// The transport with slightly other data, and which of them differ.
struct Variation {
  Variation(const problem::Problem& own, const problem::Variation& of, const Transport& equation);

  const Transport& varied;
  bool source, initial_value, diffusion, dispersion, reaction, injection, capacity, velocity;
  /// Whether anything differs that the terms on faces may read.
  bool faces;
};

/// For each variation, the change of the residual's terms in the cells, weighted with a dual of the
/// solution's degree. The test functions stay as they are: their change multiplies a residual. One
/// pass serves all variations, each of which only samples its data. Collective.
std::vector<double> changes_in_cells(const Transport& own, const slab::StepEquation& of,
                                     const std::vector<const Variation*>& variations,
                                     const slab::Accuracy& accuracy, const Field& dual);

}  // namespace slabflow::transport
