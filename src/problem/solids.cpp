#include "slabflow/problem/solids.h"

#include <algorithm>

#include "slabflow/formula/node.h"

namespace slabflow::problem {

bool is_solid(const Flow& flow, const formula::Zone& zone) {
  return std::any_of(flow.solids.begin(), flow.solids.end(),
                     [&](const std::string& name) { return zone.count(name) > 0; });
}

formula::Formula in_fluid(const Flow& flow, formula::Formula formula) {
  for (const std::string& name : flow.solids)
    formula = make_select(formula::make_region(name), 0, formula);
  return formula;
}

Data in_fluid(const Flow& flow, Data data) {
  for (formula::Formula& component : data.components) component = in_fluid(flow, component);
  return data;
}

}  // namespace slabflow::problem
