#pragma once

#include <functional>

#include "slabflow/estimate/estimator.h"
#include "slabflow/gauge/deviation.h"

namespace slabflow::estimate {

/// Solves A(e, phi) = rho(phi) forwards in the enriched spaces, for each share of the residual, and
/// shows each step. J'(e) is then what J's dual would estimate, for any J. Until drop_errors(),
/// the slabs keep the error of their fields if `keeps_error`, and their residual if memory allows.
/// Collective.
void solve_for_error(const Sweepers& solved, bool keeps_error,
                     const std::function<void(const gauge::ErrorStep&)>& visit);

void drop_errors(const Sweepers& solved);

}  // namespace slabflow::estimate
