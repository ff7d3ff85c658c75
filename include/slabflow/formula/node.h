#pragma once

#include <array>
#include <memory>
#include <string>

#include "slabflow/formula/operation.h"
#include "slabflow/formula/program.h"

namespace slabflow::formula {

using NodePointer = std::shared_ptr<const Node>;

/// A vertex of an expression graph. Graphs can be very deep, so nothing walks them recursively.
struct Node {
  Node() = default;
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;
  ~Node();

  Op op = Op::constant;
  VariableSet variables = 0;
  /// A constant's value, or a variable's number.
  double value = 0;
  /// The number of vertices if nothing were shared.
  double tree_size = 1;
  std::array<NodePointer, 3> arguments;
  /// Of Op::table and of Op::region.
  std::shared_ptr<const Table> table;
  std::string region;
};

constexpr VariableSet bit(Variable which) { return 1U << static_cast<unsigned>(which); }

/// `op` of as many arguments as it takes, simplified. Conditions become comparisons with zero.
Formula make(Op op, const Formula& a);
Formula make(Op op, const Formula& a, const Formula& b);
Formula make_select(const Formula& condition, const Formula& a, const Formula& b);
/// Arguments that the table lacks are zero.
Formula make_table(std::shared_ptr<const Table> table, const std::array<Formula, 3>& arguments);
/// in(name)
Formula make_region(const std::string& name);

}  // namespace slabflow::formula
