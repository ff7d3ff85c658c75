#pragma once

#include <array>

#include "slabflow/mesh/values.h"

namespace slabflow {

/// A linear differential operator: a coefficient for each derivative in reference coordinates.
struct Operator {
  /// The value, the first derivatives, the pure and the mixed second ones.
  static constexpr int slots = 10;
  static constexpr std::array<std::array<int, 3>, slots> orders{{{0, 0, 0},
                                                                 {1, 0, 0},
                                                                 {0, 1, 0},
                                                                 {0, 0, 1},
                                                                 {2, 0, 0},
                                                                 {0, 2, 0},
                                                                 {0, 0, 2},
                                                                 {1, 1, 0},
                                                                 {1, 0, 1},
                                                                 {0, 1, 1}}};
  static int second_slot(int a, int b) { return a == b ? 4 + a : 6 + a + b; }

  static Operator identity(Values factor = 1);
  /// this += factor * other
  Operator& add(const Values& factor, const Operator& other);

  std::array<Values, slots> coefficients;
};

Operator operator*(const Values& factor, const Operator& other);

}  // namespace slabflow
