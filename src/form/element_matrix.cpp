#include "slabflow/form/element_matrix.h"

#include <algorithm>
#include <map>
#include "slabflow/basis/tables.h"

#include "slabflow/support/assertion.h"

namespace slabflow {
namespace {

/// coefficient * (a reference derivative of the row function) * (one of the column function)
struct Term {
  int row_slot = 0;
  int column_slot = 0;
  Values coefficient;

  std::pair<int, int> orders(int direction) const {
    return {Operator::orders[row_slot][direction], Operator::orders[column_slot][direction]};
  }
};

using Terms = std::vector<Term>;

/// Multiplies out (row phi_i) (column phi_j) dx. Products with the same two reference derivatives
/// share one term, so the cost of a block does not grow with the length of the form.
void add_terms(const Operator& row, const Operator& column, const Values& measure, Terms& terms) {
  for (int row_slot = 0; row_slot < Operator::slots; ++row_slot) {
    if (row.coefficients[row_slot].is_zero()) continue;
    const Values weighted = row.coefficients[row_slot] * measure;
    for (int column_slot = 0; column_slot < Operator::slots; ++column_slot) {
      if (column.coefficients[column_slot].is_zero()) continue;
      auto term = std::find_if(terms.begin(), terms.end(), [&](const Term& known) {
        return known.row_slot == row_slot && known.column_slot == column_slot;
      });
      if (term == terms.end()) term = terms.insert(term, {row_slot, column_slot, {}});
      term->coefficient.add_product(weighted, column.coefficients[column_slot]);
    }
  }
}

/// Sum factorisation. In 2D, with nodes i = (i0, i1), j = (j0, j1) and points q = (q0, q1),
///   A(i, j) = sum over q1 of T1(i1 j1, q1) [sum over q0 of T0(i0 j0, q0) coefficient(q0, q1)],
/// where T is the product_table of a direction. Terms with the same derivatives in the later
/// directions are added before those directions, the costly ones, are contracted.
class Summation {
 public:
  Summation(const Rule& rule, const Rule1D& rows, const Rule1D& columns, bool is_uniform)
      : rule_(rule), rows_(rows), columns_(columns), is_uniform_(is_uniform) {}

  /// The terms summed over the points of the directions up to `direction`, as an array [points of
  /// the later directions][pairs of nodes of this one][pairs of the earlier ones]. Uniform
  /// coefficients have no index for points. The terms must agree in the later directions.
  std::vector<VectorizedDouble> run(Terms::iterator first, Terms::iterator last,
                                    int direction) const {
    SLABFLOW_ASSERT(0 <= direction && direction < rule_.dim);
    const std::size_t pairs = rows_.points.size() * columns_.points.size();
    std::size_t earlier_pairs = 1;
    std::size_t later_points = 1;
    for (int d = 0; d < direction; ++d) earlier_pairs *= pairs;
    for (int d = direction + 1; d < rule_.dim && !is_uniform_; ++d)
      later_points *= size_of(*rule_.axes[d]);
    std::vector<VectorizedDouble> sum(later_points * pairs * earlier_pairs);
    for (auto group = first; group != last;) {
      const auto orders = group->orders(direction);
      const auto end = std::partition(
          group, last, [&](const Term& term) { return term.orders(direction) == orders; });
      const std::vector<VectorizedDouble> below =
          direction > 0 ? run(group, end, direction - 1) : std::vector<VectorizedDouble>();
      contract_one(product_table(rows_, orders.first, columns_, orders.second,
                                 *rule_.axes[direction], is_uniform_),
                   direction > 0 ? below.data() : group->coefficient.data(), sum.data(),
                   earlier_pairs, later_points, group != first);
      group = end;
    }
    return sum;
  }

 private:
  const Rule& rule_;
  const Rule1D& rows_;
  const Rule1D& columns_;
  bool is_uniform_;
};

}  // namespace

std::vector<ElementBlock> element_blocks(const Form& form, const Region& region,
                                         const std::vector<int>& degrees, Direction direction) {
  std::map<std::pair<int, int>, Terms> by_components;
  const Values& measure = region.geometry.measure();
  for (const Product& p : form.derivative) {
    if (std::max(p.test_component, p.trial_component) >= static_cast<int>(degrees.size())) continue;
    if (direction == Direction::primal)
      add_terms(p.test, p.trial, measure, by_components[{p.test_component, p.trial_component}]);
    else
      add_terms(p.trial, p.test, measure, by_components[{p.trial_component, p.test_component}]);
  }

  std::vector<ElementBlock> blocks;
  for (auto& [components, terms] : by_components) {
    if (terms.empty()) continue;
    const bool is_uniform = std::none_of(
        terms.begin(), terms.end(), [](const Term& term) { return term.coefficient.varies(); });
    if (!is_uniform)
      for (Term& term : terms) term.coefficient.expand(region.rule.size());
    const Summation summation(region.rule, element_nodes(degrees[components.first]),
                              element_nodes(degrees[components.second]), is_uniform);
    blocks.push_back({components.first, components.second,
                      summation.run(terms.begin(), terms.end(), region.rule.dim - 1)});
  }
  return blocks;
}

const std::vector<int>& entry_order(int dim, int row_degree, int column_degree) {
  thread_local std::map<std::array<int, 3>, std::vector<int>> orders;
  std::vector<int>& order = orders[{dim, row_degree, column_degree}];
  if (!order.empty()) return order;
  const int rows = row_degree + 1;
  const int columns = column_degree + 1;
  // A node's digits in the base degree + 1 are its places along the directions. An entry's digits
  // are the pairs of those, since the summation takes one direction at a time.
  for (int row_node = 0; row_node < Rule(dim, element_nodes(row_degree)).size(); ++row_node)
    for (int column_node = 0; column_node < Rule(dim, element_nodes(column_degree)).size();
         ++column_node) {
      int place = 0;
      for (int d = 0, row = row_node, column = column_node, stride = 1; d < dim; ++d) {
        place += stride * (row % rows * columns + column % columns);
        row /= rows;
        column /= columns;
        stride *= rows * columns;
      }
      order.push_back(place);
    }
  return order;
}

}  // namespace slabflow
