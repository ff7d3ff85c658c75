#pragma once

#include "slabflow/problem/problem.h"

namespace slabflow::problem::case_file {

/// Refuses a coefficient that a table makes zero or negative between the samples of check_data, as
/// one row with -9999 for "no data" does. Throws InputError.
void check_tabled_coefficients(const Problem& problem);

}  // namespace slabflow::problem::case_file
