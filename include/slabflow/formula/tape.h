#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "slabflow/formula/node.h"

namespace slabflow::formula {

/// A node whose arguments are positions on a tape. Unused arguments are zero.
struct Entry {
  Op op = Op::constant;
  VariableSet variables = 0;
  std::array<std::uint32_t, 3> arguments{};
  double value = 0;
  const Table* table = nullptr;
};

/// Formulas as a list in which arguments precede their uses and no subexpression occurs twice.
struct Tape {
  explicit Tape(const std::vector<Formula>& formulas);

  /// The first output at (x, y, z, t).
  double value(const std::array<double, 4>& at) const;

  std::vector<Entry> entries;
  /// The subexpression that each entry stands for.
  std::vector<Formula> subexpressions;
  /// The position of each formula.
  std::vector<std::uint32_t> outputs;
};

/// The value of an entry at (x, y, z, t), given those of the entries before it.
double value_of(const Entry& entry, const double* values, const std::array<double, 4>& at);

}  // namespace slabflow::formula
