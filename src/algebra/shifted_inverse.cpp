#include "slabflow/algebra/shifted_inverse.h"

#include <complex>

namespace slabflow::algebra {

LinearMap shifted_inverse(const FrozenStep& step, SpatialInversePtr shifted) {
  Dense root(step.rate.rows, step.rate.rows);
  for (const Mode& mode : modes(step.rate))
    for (int i = 0; i < root.rows; ++i)
      for (int j = 0; j < root.rows; ++j)
        root(i, j) += (std::sqrt(step.gamma / mode.value) * mode.right[i] * mode.left[j]).real();
  return [root, inverse = std::shared_ptr(std::move(shifted))](const Vector& x) {
    return multiply_in_time(root, inverse->apply(x, root.rows));
  };
}

}  // namespace slabflow::algebra
