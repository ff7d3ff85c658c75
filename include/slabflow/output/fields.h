#pragma once

#include <filesystem>

#include "slabflow/adapt/observer.h"
#include "slabflow/problem/problem.h"

namespace slabflow::output {

/// Writes transport.pvd, flow.pvd and their files in fields/, at Output/Times or at each slab's
/// end. With `Fields = every` the files go to fields/loop-NN/, with collections of their own, and
/// the top collections show the latest loop. Collective. Throws RunError, perhaps on one rank
/// only, and interrupt::Interrupted, which leaves collections of the times that are complete.
void write_fields(const std::filesystem::path& folder, const problem::Problem& problem,
                  const adapt::Solution& solution, int loop);

/// Removes the files that write_fields may have written, and no other. For one rank.
void remove_fields(const std::filesystem::path& folder);

}  // namespace slabflow::output
