#pragma once

#include <array>
#include <functional>
#include <string>

namespace slabflow {

/// The goal J(u) = integral of j(u, x, t) over the domain and, unless `When = final`, over time.
/// Both functions are called from many threads at once.
struct CustomGoal {
  using Density = std::function<double(double u, const std::array<double, 3>& x, double t)>;

  /// The value of Goal/Type that chooses it.
  std::string name;
  /// j
  Density density;
  /// dj/du
  Density derivative;
};

}  // namespace slabflow
