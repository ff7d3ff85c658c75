#pragma once

#include <array>
#include <cstddef>

#include "slabflow/algebra/dense.h"
#include "slabflow/algebra/vectorized.h"

namespace slabflow {

using algebra::Dense;
using algebra::VectorizedDouble;

using Factors = std::array<const Dense*, 3>;

/// Applies `matrix` to the middle index of an [outer][columns][inner] array.
void contract_one(const Dense& matrix, const VectorizedDouble* in, VectorizedDouble* out,
                  std::size_t inner, std::size_t outer, bool add);
void contract_one(const Dense& matrix, const double* in, double* out, std::size_t inner,
                  std::size_t outer, bool add);

/// Applies the tensor product of the factors to each of `count` arrays.
void contract(int dim, const Factors& factors, const VectorizedDouble* in, VectorizedDouble* out,
              std::size_t count = 1, bool add = false);
void contract(int dim, const Factors& factors, const double* in, double* out, std::size_t count = 1,
              bool add = false);

}  // namespace slabflow
