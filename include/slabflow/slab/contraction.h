#pragma once

#include <array>
#include <cstddef>

#include "slabflow/algebra/dense.h"
#include "slabflow/algebra/lanes.h"

namespace slabflow::slab {

using algebra::Dense;
using algebra::Lanes;

using Factors = std::array<const Dense*, 3>;

/// Applies `matrix` to the middle index of an [outer][columns][inner] array.
void contract_one(const Dense& matrix, const Lanes* in, Lanes* out, std::size_t inner,
                  std::size_t outer, bool add);
void contract_one(const Dense& matrix, const double* in, double* out, std::size_t inner,
                  std::size_t outer, bool add);

/// Applies the tensor product of the factors to each of `count` arrays.
void contract(int dim, const Factors& factors, const Lanes* in, Lanes* out, std::size_t count = 1,
              bool add = false);
void contract(int dim, const Factors& factors, const double* in, double* out, std::size_t count = 1,
              bool add = false);

}  // namespace slabflow::slab
