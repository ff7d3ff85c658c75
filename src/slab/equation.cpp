#include "slabflow/slab/equation.h"

#include <algorithm>

#include "slabflow/support/assertion.h"

namespace slabflow::slab {

std::vector<int> Equation::degrees(int degree) const {
  SLABFLOW_ASSERT(!components.empty() && degree > (has_multiplier() ? 1 : 0));
  std::vector<int> result(primary_components(), degree);
  if (has_multiplier()) result.push_back(degree - 1);
  return result;
}

BlockField Equation::zero_function(const MeshPtr& mesh, const Order& of_order) const {
  BlockField function;
  for (const int degree : degrees(of_order.space))
    function.emplace_back(mesh, element_nodes(degree), of_order.time + 1);
  return function;
}

BlockField Equation::with_order(const BlockField& function, const Order& new_order) const {
  BlockField result = with_time_degree(function, new_order.time);
  const std::vector<int> new_degrees = degrees(new_order.space);
  for (std::size_t c = 0; c < result.size(); ++c)
    if (result[c].degree() != new_degrees[c])
      result[c] = interpolate(result[c], element_nodes(new_degrees[c]));
  return result;
}

Accuracy Equation::accuracy(const Order& of_order) const {
  return {std::max(resolves_products ? 2 * order.space + 4 : order.space + 3, of_order.space + 2),
          is_steady ? 1 : std::max(order.time + 3, of_order.time + 2),
          {Search::everything, dim == 2 ? 16 : 32},
          {}};
}

Accuracy Equation::accuracy_fine_in_time() const {
  Accuracy result = accuracy(order);
  if (!is_steady) result.time_points += 2;
  result.data.wary = Search::time;
  result.coefficients = {Search::time, result.data.budget};
  return result;
}

Accuracy Equation::fine_accuracy(int test_degree) const {
  Accuracy result = accuracy_fine_in_time();
  result.points = std::max(result.points + 2, test_degree + 2);
  result.data.budget *= 4;
  result.data.wary = Search::everything;
  result.coefficients = result.data;
  return result;
}

}  // namespace slabflow::slab
