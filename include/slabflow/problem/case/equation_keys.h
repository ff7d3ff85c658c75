#pragma once

#include <optional>

#include "slabflow/problem/case/draft.h"
#include "slabflow/problem/case/manufactured.h"

// What the sections Flow and Transport share. All throw InputError.
namespace slabflow::problem::case_file {

inline Axes axes_of(const Draft& draft) { return {draft.mesh.dim, draft.radial}; }

/// The known solution that the keyword of `value` asks for; `key` is the one that gives it.
const Formulas& known(const std::optional<Data>& solution, const char* key, const Value& value);

Discretisation read_discretisation(const Section& section, int usual_refinements);

}  // namespace slabflow::problem::case_file
