#include "slabflow/problem/case/equation_keys.h"

#include <fmt/core.h>

namespace slabflow::problem::case_file {

const Formulas& known(const std::optional<Data>& solution, const char* key, const Value& value) {
  if (!solution) {
    value.refuse(fmt::format("is '{}', which needs {}. Set that key, or write a formula here.",
                             value.text(), key));
  }
  return solution->components;
}

Discretisation read_discretisation(const Section& section, int usual_refinements) {
  constexpr int most_refinements_in_3d = 18;
  Discretisation result;
  result.degree = static_cast<int>(section["Degree"].optional_number().value_or(2));
  result.time_degree = static_cast<int>(section["Time degree"].optional_number().value_or(1));
  result.initial_slabs = section["Initial slabs"].integer();
  const Value refinements = section["Initial refinements"];
  result.has_automatic_refinements = refinements.is("automatic");
  result.initial_refinements =
      result.has_automatic_refinements ? usual_refinements : refinements.integer();
  if (result.has_automatic_refinements)
    refinements.record("automatic", std::to_string(usual_refinements));
  if (section.context().dim == 3 && result.initial_refinements > most_refinements_in_3d) {
    refinements.refuse(fmt::format("must be from 0 to {} in 3D, but is {}.", most_refinements_in_3d,
                                   result.initial_refinements));
  }
  return result;
}

}  // namespace slabflow::problem::case_file
