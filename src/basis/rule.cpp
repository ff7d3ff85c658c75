#include "slabflow/basis/rule.h"

#include <map>
#include <mutex>

#include "slabflow/support/assertion.h"

namespace slabflow {

const Rule1D& end_point(int side) {
  SLABFLOW_ASSERT(side == 0 || side == 1);
  static const std::array<Rule1D, 2> ends{{{{0.}, {1.}}, {{1.}, {1.}}}};
  return ends[side];
}

const Rule1D& equally_spaced(int n) {
  SLABFLOW_ASSERT(n >= 2);
  static std::mutex mutex;
  static std::map<int, Rule1D> rules;
  const std::lock_guard lock(mutex);
  Rule1D& rule = rules[n];
  for (int i = size_of(rule); i < n; ++i) {
    rule.points.push_back(double(i) / (n - 1));
    rule.weights.push_back(1. / n);
  }
  return rule;
}

Rule::Rule(int dimension, const Rule1D& axis, int face)
    : dim(dimension), axes{&axis, &axis, &axis} {
  SLABFLOW_ASSERT(1 <= dim && dim <= 3 && face < 2 * dim);
  if (face >= 0) axes[face / 2] = &end_point(face % 2);
}

int Rule::size() const {
  int points = 1;
  for (int d = 0; d < dim; ++d) points *= size_of(*axes[d]);
  return points;
}

double Rule::weight(int point) const {
  double product = 1;
  for (int d = 0; d < dim; ++d) {
    product *= axes[d]->weights[point % size_of(*axes[d])];
    point /= size_of(*axes[d]);
  }
  return product;
}

}  // namespace slabflow
