#pragma once

#include <vector>

namespace slabflow::transport {

/// The concentration's figures at one time: a row of history.csv.
struct Moment {
  double time = 0, mass = 0, minimum = 0, maximum = 0;
  std::vector<double> probes;
};

}  // namespace slabflow::transport
