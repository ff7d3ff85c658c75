#include "slabflow/formula/formula.h"

#include "slabflow/formula/node.h"
#include "slabflow/formula/tape.h"

namespace slabflow::formula {
namespace {

NodePointer leaf(Op op, double value, VariableSet variables) {
  auto node = std::make_shared<Node>();
  node->op = op;
  node->value = value;
  node->variables = variables;
  return node;
}

}  // namespace

Formula::Formula(double constant) : root_(leaf(Op::constant, constant, 0)) {}

Formula::Formula(std::shared_ptr<const Node> root, unsigned nesting)
    : root_(std::move(root)), nesting_(nesting) {}

Formula Formula::variable(Variable which) {
  return Formula(leaf(Op::variable, static_cast<int>(which), bit(which)));
}

bool Formula::depends_on(Variable which) const { return (root_->variables & bit(which)) != 0; }
bool Formula::depends_on_space() const { return (root_->variables & ~bit(Variable::t)) != 0; }
bool Formula::depends_on_region() const { return (root_->variables & region_bit) != 0; }
bool Formula::is_constant() const { return root_->op == Op::constant; }
bool Formula::is_zero() const { return is_constant() && root_->value == 0; }

double Formula::operator()(double x, double y, double z, double t) const {
  return is_constant() ? root_->value : Tape({*this}).value({x, y, z, t});
}

Formula operator+(const Formula& a, const Formula& b) { return make(Op::add, a, b); }
Formula operator-(const Formula& a, const Formula& b) { return make(Op::subtract, a, b); }
Formula operator*(const Formula& a, const Formula& b) { return make(Op::multiply, a, b); }
Formula operator/(const Formula& a, const Formula& b) { return make(Op::divide, a, b); }
Formula operator-(const Formula& a) { return make(Op::negate, a); }

}  // namespace slabflow::formula
