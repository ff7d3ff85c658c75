#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "slabflow/formula/linear_form.h"
#include "slabflow/problem/case/goal_keys.h"
#include "slabflow/problem/case/text.h"

namespace slabflow::problem::case_file {
namespace {

using formula::Formula;

/// What the names of the unknowns stand for: u is the first, and then come those of a computed
/// flow. A prescribed velocity is a formula like any other.
formula::Definitions unknowns_of(const Problem& problem) {
  formula::Definitions names;
  if (problem.transport) names["u"] = formula::unknown(0);
  for (int d = 0; d < problem.dim; ++d)
    names[{'v', "xyz"[d]}] = problem.solves_flow() ? formula::unknown(1 + d)
                                                   : problem.flow.prescribed_velocity.components[d];
  if (problem.solves_flow()) names["p"] = formula::unknown(1 + problem.dim);
  return names;
}

/// Refuses unknowns that the case lacks, and warns of those that a definition hides.
void check_names(const Value& value, const formula::Definitions& unknowns,
                 const formula::Definitions& defined, Case& result) {
  const std::vector<std::string> words = identifiers(value.text());
  for (const std::string name : {"u", "vx", "vy", "vz", "p"}) {
    if (std::find(words.begin(), words.end(), name) == words.end()) continue;
    const bool exists = unknowns.count(name) > 0;
    if (defined.count(name) > 0) {
      if (exists)
        result.warnings.push_back(fmt::format(
            "{}: in {}, '{}' is the name from Definitions, and not the solution. Rename the "
            "definition if you mean the solution.",
            value.origin().text(), value.path(), name));
    } else if (!exists) {
      value.refuse(name == "u" ? "reads u, and the case has no Transport section. Add one, or "
                                 "read the flow: vx, vy or p."
                   : name == "p"
                       ? "reads p, which a prescribed flow lacks. Set Flow/Model = stokes."
                       : "uses vz, but the case is in 2D. Remove vz, or set Dimension = 3.");
    }
  }
}

}  // namespace

void read_quantity(const Section& section, Draft& draft) {
  const Value value = section["Quantity"];
  if (!value.is_set()) return;
  Problem& problem = draft.result.problem;
  formula::Definitions& definitions = section.context().definitions;
  const formula::Definitions defined = definitions;
  const formula::Definitions unknowns = unknowns_of(problem);
  check_names(value, unknowns, defined, draft.result);
  definitions.insert(unknowns.begin(), unknowns.end());
  const Formula whole = value.scalar().components.front();
  definitions = defined;

  // The default, which a stored run may lack.
  if (value.text() == "u" && defined.count("u") == 0) return value.record("", "");
  // Beside a solid, the two equations cover different cells, so a sum is not taken term by term.
  const bool spans_meshes = !problem.flow.solids.empty() && reads_unknown(whole, 0) &&
                            formula::unknowns_in(whole).size() > 1;
  if (spans_meshes && reads_unknown(whole, 1 + problem.dim)) {
    value.refuse(
        "reads both u and p, but Flow/Solid has no pressure. Give each a goal of its own, and "
        "combine them in a goal of the Type formula.");
  }
  const std::optional<std::vector<Formula>> linear =
      spans_meshes ? std::nullopt : linear_form(whole, 2 + problem.dim);
  std::vector<Formula> terms = linear.value_or(std::vector<Formula>(2));
  if (std::all_of(terms.begin() + 2, terms.end(), std::mem_fn(&Formula::is_zero))) terms.resize(2);
  problem.goals.back().quantity = {value.data(terms), value.text(), whole, linear.has_value()};
}

}  // namespace slabflow::problem::case_file
