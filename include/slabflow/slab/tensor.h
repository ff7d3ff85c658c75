#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "slabflow/algebra/dense.h"
#include "slabflow/algebra/lanes.h"
#include "slabflow/support/quadrature.h"

/// Polynomials on the unit cube, one direction at a time. A basis is the Lagrange basis at the
/// points of a rule, and rules are told apart by their address.
namespace slabflow::slab {

using algebra::Dense;
using algebra::Lanes;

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

/// (point, node): the derivatives of the basis.
const Dense& value_table(const Rule1D& nodes, const Rule1D& points, int derivative = 0);
/// (node, point): the same, transposed.
const Dense& transposed_table(const Rule1D& nodes, const Rule1D& points);
/// (node, point): the derivatives times the quadrature weights.
const Dense& test_table(const Rule1D& nodes, const Rule1D& points, int derivative = 0);
/// (test node and trial node, point): the weighted products; `summed` adds up the points.
const Dense& product_table(const Rule1D& test, int test_derivative, const Rule1D& trial,
                           int trial_derivative, const Rule1D& points, bool summed);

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

enum class Mapping { interpolate, project };
enum class Towards { part, whole };

/// (node of `to`, node of `from`): carries a polynomial from the unit interval to a part of it, or
/// gives the part's contribution to the whole.
std::shared_ptr<const Dense> part_table(const Rule1D& from, const Rule1D& to, const Dyadic& part,
                                        Mapping mapping, Towards towards);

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
