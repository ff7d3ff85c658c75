#pragma once

#include <cstddef>
#include <memory>

#include "slabflow/basis/contraction.h"
#include "slabflow/basis/rule.h"

/// Polynomials on the unit cube, one direction at a time. A basis is the Lagrange basis at the
/// points of a rule, and rules are told apart by their address.
namespace slabflow {

/// (point, node): the derivatives of the basis.
const Dense& value_table(const Rule1D& nodes, const Rule1D& points, int derivative = 0);
/// (node, point): the same, transposed.
const Dense& transposed_table(const Rule1D& nodes, const Rule1D& points);
/// (node, point): the derivatives times the quadrature weights.
const Dense& test_table(const Rule1D& nodes, const Rule1D& points, int derivative = 0);
/// (test node and trial node, point): the weighted products; `summed` adds up the points.
const Dense& product_table(const Rule1D& test, int test_derivative, const Rule1D& trial,
                           int trial_derivative, const Rule1D& points, bool summed);

enum class Mapping { interpolate, project };
enum class Towards { part, whole };

/// (node of `to`, node of `from`): carries a polynomial from the unit interval to a part of it, or
/// gives the part's contribution to the whole.
std::shared_ptr<const Dense> part_table(const Rule1D& from, const Rule1D& to, const Dyadic& part,
                                        Mapping mapping, Towards towards);

/// Applies the part_table of each direction to each of `count` arrays.
template <typename Number>
void map_part(const Rule& from, const Rule& to, const Place& part, Mapping mapping, Towards towards,
              const Number* in, Number* out, std::size_t count = 1, bool add = false) {
  std::array<std::shared_ptr<const Dense>, 3> tables;
  for (int d = 0; d < from.dim; ++d)
    tables[d] = part_table(*from.axes[d], *to.axes[d], part[d], mapping, towards);
  contract(from.dim, {tables[0].get(), tables[1].get(), tables[2].get()}, in, out, count, add);
}

}  // namespace slabflow
