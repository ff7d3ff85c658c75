#include "slabflow/formula/node.h"

#include <initializer_list>
#include <utility>
#include <vector>

#include "slabflow/formula/table.h"
#include "slabflow/support/assertion.h"

namespace slabflow::formula {
namespace {

constexpr double largest_integer_exponent = 64;

Op op_of(const Formula& f) { return f.root()->op; }
double value_of(const Formula& f) { return f.root()->value; }
bool equals(const Formula& f, double value) { return f.is_constant() && value_of(f) == value; }
bool is_negation(const Formula& f) { return op_of(f) == Op::negate; }
Formula operand(const Formula& f) { return Formula(f.root()->arguments[0]); }

Formula unsimplified(Op op, std::initializer_list<const Formula*> arguments,
                     std::shared_ptr<const Table> table = nullptr) {
  SLABFLOW_ASSERT(arguments.size() == arity(op));
  auto node = std::make_shared<Node>();
  node->op = op;
  node->table = std::move(table);
  std::size_t i = 0;
  for (const Formula* argument : arguments) {
    node->variables |= argument->root()->variables;
    node->tree_size += argument->root()->tree_size;
    node->arguments[i++] = argument->root();
  }
  return Formula(std::move(node));
}

Formula as_condition(const Formula& f) {
  const Op op = op_of(f);
  return is_comparison(op) || is_logical(op) || op == Op::region ? f : make(Op::not_equal, f, 0);
}

Formula sum(const Formula& a, const Formula& b) {
  if (a.is_zero()) return b;
  if (b.is_zero()) return a;
  if (is_negation(b)) return a - operand(b);
  if (is_negation(a)) return b - operand(a);
  return unsimplified(Op::add, {&a, &b});
}

Formula difference(const Formula& a, const Formula& b) {
  if (a.is_zero()) return -b;
  if (b.is_zero()) return a;
  if (is_negation(b)) return a + operand(b);
  return unsimplified(Op::subtract, {&a, &b});
}

/// Signs move outwards, where a sum absorbs them.
Formula product(Op op, const Formula& a, const Formula& b) {
  if (b.is_constant()) return product(op, b, a);
  if (a.is_zero()) return 0;
  if (equals(a, 1)) return b;
  if (equals(a, -1)) return -b;
  if (is_negation(a)) return -product(op, operand(a), b);
  if (is_negation(b)) return -product(op, a, operand(b));
  if (a.is_constant() && std::isfinite(value_of(a))) op = Op::multiply;
  return unsimplified(op, {&a, &b});
}

Formula quotient(const Formula& a, const Formula& b) {
  if (a.is_zero() || equals(b, 1)) return a;
  if (equals(b, HUGE_VAL)) return 0;
  return unsimplified(Op::divide, {&a, &b});
}

Formula power(const Formula& base, const Formula& exponent) {
  if (!exponent.is_constant()) return unsimplified(Op::pow, {&base, &exponent});
  const double p = value_of(exponent);
  if (p == 0) return 1;
  if (p == 1) return base;
  if (p == 2) return make(Op::square, base);
  if (p == 0.5) return make(Op::sqrt, base);
  const bool by_multiplication = p == std::floor(p) && std::abs(p) <= largest_integer_exponent;
  return unsimplified(by_multiplication ? Op::integer_power : Op::pow, {&base, &exponent});
}

Formula connective(Op op, const Formula& a, const Formula& b) {
  if (b.is_constant()) return connective(op, b, a);
  const double deciding = op == Op::logical_or ? 1 : 0;
  const Formula left = as_condition(a);
  Formula right = as_condition(b);
  if (equals(left, deciding)) return deciding;
  if (left.is_constant()) return right;
  return unsimplified(op, {&left, &right});
}

}  // namespace

Node::~Node() {
  // The outermost destructor releases all descendants in a loop, so the stack does not grow.
  thread_local std::vector<NodePointer>* orphans = nullptr;
  if (arity(op) == 0) return;
  std::vector<NodePointer> own;
  const bool outermost = orphans == nullptr;
  if (outermost) orphans = &own;
  for (unsigned i = 0; i < arity(op); ++i) orphans->push_back(std::move(arguments[i]));
  if (!outermost) return;
  while (!own.empty()) {
    const NodePointer last = std::move(own.back());
    own.pop_back();
  }
  orphans = nullptr;
}

Formula make(Op op, const Formula& a) {
  SLABFLOW_ASSERT(arity(op) == 1);
  if (a.is_constant()) return apply(op, value_of(a));
  if (op == Op::negate && is_negation(a)) return operand(a);
  const Formula argument = op == Op::logical_not ? as_condition(a) : a;
  return unsimplified(op, {&argument});
}

Formula make(Op op, const Formula& a, const Formula& b) {
  SLABFLOW_ASSERT(arity(op) == 2);
  if (a.is_constant() && b.is_constant()) return apply(op, value_of(a), value_of(b));
  switch (op) {
    case Op::add:
      return sum(a, b);
    case Op::subtract:
      return difference(a, b);
    case Op::multiply:
    case Op::absorbing_times:
      return product(op, a, b);
    case Op::divide:
      return quotient(a, b);
    case Op::pow:
    case Op::integer_power:
      return power(a, b);
    case Op::logical_and:
    case Op::logical_or:
      return connective(op, a, b);
    default:
      return unsimplified(op, {&a, &b});
  }
}

Formula make_select(const Formula& condition, const Formula& a, const Formula& b) {
  if (condition.is_constant()) return condition.is_zero() ? b : a;
  if (a.root() == b.root() || (b.is_constant() && equals(a, value_of(b)))) return a;
  const Formula test = as_condition(condition);
  return unsimplified(Op::select, {&test, &a, &b});
}

Formula make_table(std::shared_ptr<const Table> table, const std::array<Formula, 3>& arguments) {
  SLABFLOW_ASSERT(table != nullptr);
  const auto& [a, b, c] = arguments;
  if (a.is_constant() && b.is_constant() && c.is_constant()) return (*table)(a(), b(), c());
  return unsimplified(Op::table, {&a, &b, &c}, std::move(table));
}

Formula make_region(const std::string& name) {
  auto node = std::make_shared<Node>();
  node->op = Op::region;
  node->variables = region_bit;
  node->region = name;
  return Formula(std::move(node));
}

}  // namespace slabflow::formula
