#pragma once

#include <array>
#include <cstdint>

#include "slabflow/support/quadrature.h"

namespace slabflow {

/// The nodes of Q_p.
inline const Rule1D& element_nodes(int degree) { return gauss_lobatto(degree + 1); }
/// The single point 0 or 1.
const Rule1D& end_point(int side);
const Rule1D& equally_spaced(int n);
inline int size_of(const Rule1D& rule) { return static_cast<int>(rule.points.size()); }

/// A tensor product rule on a cell, or on one of its faces.
struct Rule {
  Rule(int dimension, const Rule1D& axis, int face = -1);

  int size() const;
  double weight(int point) const;

  int dim;
  std::array<const Rule1D*, 3> axes;
};

/// The interval [offset, offset + 1] / 2^depth.
struct Dyadic {
  int depth = 0;
  std::uint64_t offset = 0;

  double length() const { return 1 / static_cast<double>(std::int64_t{1} << depth); }
  double at(double reference) const {
    return (static_cast<double>(static_cast<std::int64_t>(offset)) + reference) * length();
  }
  Dyadic part(const Dyadic& inner) const {
    return {depth + inner.depth, (offset << inner.depth) + inner.offset};
  }
};

/// A box within the unit cube.
using Place = std::array<Dyadic, 3>;

}  // namespace slabflow
