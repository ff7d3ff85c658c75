#pragma once

#include "slabflow/formula/program.h"

namespace slabflow::formula {

/// By how much the mean of a few samples over a box may be off, because of what lies between them.
struct Hidden {
  /// By the variables in which a smaller box would help.
  double in_space = 0;
  double in_time = 0;
};

/// Whether halving would leave the box rough everywhere, as with `abs(x) - x > 0`, or on the cut
/// of atan2.
bool is_undecidable(const Program& program, Box box);

/// For a program with one output. A kink or a single jump through the box hides nothing: the error
/// there falls steadily with the box, so a finer quadrature shows it. Stripes, bands, spots and
/// pulses do hide. Samples are taken around the box too, within `limits`.
Hidden hidden_structure(const Program& program, const Box& box, const Box& limits);

}  // namespace slabflow::formula
