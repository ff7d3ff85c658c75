#include "slabflow/mesh/operator.h"

#include <utility>

namespace slabflow {

Operator Operator::identity(Values factor) {
  Operator result;
  result.coefficients[0] = std::move(factor);
  return result;
}

Operator& Operator::add(const Values& factor, const Operator& other) {
  for (int slot = 0; slot < slots; ++slot)
    if (!other.coefficients[slot].is_zero())
      coefficients[slot].add_product(factor, other.coefficients[slot]);
  return *this;
}

Operator operator*(const Values& factor, const Operator& other) {
  Operator result;
  result.add(factor, other);
  return result;
}

}  // namespace slabflow
