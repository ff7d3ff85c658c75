// In a part of the fluid, an open boundary or a storage sets the pressure's level. Without either
// the level is free, and what enters must leave.

#include <fmt/core.h>

#include "slabflow/problem/case/checks.h"

namespace slabflow::problem::case_file {

std::vector<bool> parts_with_level(const Problem& problem, double t) {
  const CoarseMesh& coarse = problem.flow_mesh();
  const Flow& flow = problem.flow;
  const formula::Program storage(flow.storage.components);
  std::vector<formula::Program> leakages;
  leakages.reserve(flow.boundaries.size());
  for (const FlowBoundary& boundary : flow.boundaries) {
    leakages.emplace_back(boundary.type == FlowBoundary::Type::robin
                              ? boundary.coefficient.components
                              : std::vector<formula::Formula>{boundary.is_open() ? 1. : 0.});
  }
  std::vector<bool> has_level(coarse.parts);
  for (unsigned c = 0; c < coarse.cells.size(); ++c) {
    const CoarseCell& cell = coarse.cells[c];
    if (has_level[cell.part]) continue;
    bool sets_level = flow.is_darcy() && may_act_in(storage, coarse, c, t);
    for (const int patch : cell.patches)
      sets_level = sets_level || (patch >= 0 && may_act_in(leakages[patch], coarse, c, t));
    has_level[cell.part] = sets_level;
  }
  return has_level;
}

void check_pressure_level(const Problem& problem, const Samples& samples) {
  const Flow& flow = problem.flow;
  const Data* varying = nullptr;
  const auto consider = [&](const Data& data) {
    if (data.components.front().depends_on(formula::Variable::t)) varying = &data;
  };
  consider(flow.storage);
  for (const FlowBoundary& boundary : flow.boundaries) consider(boundary.coefficient);
  if (varying == nullptr) return;
  const std::vector<double> times = samples.times_between(problem.adaptivity.break_times);
  const std::vector<bool> at_first = parts_with_level(problem, times.front());
  for (const double t : times) {
    if (parts_with_level(problem, t) == at_first) continue;
    throw InputError(
        varying->origin,
        fmt::format("{} sets the level of the pressure at one of t = {:g} and t = {:g}, and at the "
                    "other nothing does. Keep it positive, or add a Storage or a boundary of the "
                    "Type pressure.",
                    varying->key, times.front(), t));
  }
}

}  // namespace slabflow::problem::case_file
