// The case again, with one constant moved a little.

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "slabflow/formula/fingerprint.h"
#include "slabflow/problem/case/checks.h"
#include "slabflow/support/assertion.h"

namespace slabflow::problem::case_file {
namespace {

/// Whatever of a problem a constant can change, with plain numbers as data.
struct Ingredient {
  /// What is `shared` is a datum of the flow and a coefficient of the transport.
  enum class Role { flow, shared, coefficient, load, goal };
  Role role;
  Data data;
};

/// The same list for a problem and its variations.
std::vector<Ingredient> ingredients_of(const Problem& problem) {
  using Role = Ingredient::Role;
  std::vector<Ingredient> all;
  const auto add = [&](Role role, std::initializer_list<Data> list) {
    for (const Data& data : list) all.push_back({role, data});
  };
  const Flow& flow = problem.flow;
  if (problem.solves_flow()) {
    add(Role::flow, {{{flow.density, flow.viscosity}, "", {}}, flow.force, flow.initial_velocity});
    add(Role::flow, {flow.permeability.value_or(Data()), flow.storage, flow.initial_pressure});
    add(Role::shared, {flow.source});
    for (const FlowBoundary& boundary : flow.boundaries)
      add(Role::flow, {boundary.value, boundary.coefficient});
  } else {
    add(Role::shared, {flow.prescribed_velocity});
  }
  if (const std::optional<Transport>& transport = problem.transport) {
    add(Role::coefficient, {transport->diffusion,
                            transport->reaction,
                            transport->capacity,
                            transport->decay,
                            transport->longitudinal_dispersivity,
                            transport->transverse_dispersivity,
                            transport->vertical_dispersivity,
                            {{transport->fluid_capacity}, "", {}}});
    add(Role::load, {transport->source, transport->initial_value, transport->source_concentration});
    for (const TransportBoundary& boundary : transport->boundaries) {
      add(Role::coefficient, {boundary.coefficient});
      add(Role::load, {boundary.value});
    }
  }
  for (const Goal& goal : problem.goals) {
    const Data& terms = goal.quantity.terms;
    add(Role::goal, {goal.weight,
                     {{goal.quantity.whole}, terms.key, terms.origin},
                     {{goal.expression}, goal.section() + "/Formula", goal.weight.origin},
                     {{goal.direction[0], goal.direction[1], goal.direction[2]}, "", {}}});
  }
  return all;
}

bool differ(const Data& a, const Data& b) {
  return fingerprint(a.components) != fingerprint(b.components);
}

/// Gives `result`, a copy of the base case, the equations and goals that follow from this value.
/// Throws InputError.
void move_constant(const Draft& base, const std::string& constant, double value, Case& result) {
  Draft draft = read_varied_draft(base, constant, value);
  Problem& read = draft.result.problem;
  const Problem& original = base.result.problem;
  Problem& problem = result.problem;
  problem.flow = std::move(read.flow);
  problem.flow.discretisation = original.flow.discretisation;
  problem.flow.fluid_mesh = original.flow.fluid_mesh;
  problem.transport = std::move(read.transport);
  if (problem.transport && original.transport)
    problem.transport->discretisation = original.transport->discretisation;
  place_conditions(draft, result);
  problem.goals = std::move(read.goals);
  for (std::size_t i = 0; i < problem.goals.size(); ++i) {
    problem.goals[i].on_patch = original.goals[i].on_patch;
    problem.goals[i].point = original.goals[i].point;
    problem.goals[i].curve_times = original.goals[i].curve_times;
  }
}

/// A jump that the base lacks may be one whose height is zero there. A second variation tells.
void refuse_moving_jumps(const VariedConstant& constant, const std::vector<Ingredient>& base,
                         const std::vector<Ingredient>& varied,
                         const std::vector<Ingredient>& halfway) {
  for (std::size_t i = 0; i < base.size(); ++i) {
    const Data& data = varied[i].data;
    const auto before = jump_fingerprints(base[i].data.components);
    const auto after = jump_fingerprints(data.components);
    if (std::includes(after.begin(), after.end(), before.begin(), before.end()) &&
        after == jump_fingerprints(halfway[i].data.components))
      continue;
    constant.refuse(data.origin,
                    fmt::format("it moves a jump in {}, and the derivative would miss that. Smooth "
                                "the jump, as with tanh, or compare runs with 'slabflow sweep'.",
                                data.key));
  }
}

void refuse_other_kind(const VariedConstant& constant, const Problem& base, const Problem& varied) {
  if (base.flow.density == 0 && varied.flow.density != 0) {
    constant.refuse(base.flow.initial_velocity.origin,
                    "it takes Flow/Density away from 0, which changes the kind of equation. Give "
                    "the flow a positive density, or write 0 there.");
  }
  if (base.flow.storage.components[0].is_zero() && !varied.flow.storage.components[0].is_zero()) {
    constant.refuse(base.flow.storage.origin,
                    "it takes Flow/Storage away from 0, which changes the kind of equation. Give "
                    "the flow a positive storage, or write 0 there.");
  }
  for (std::size_t i = 0; i < base.goals.size(); ++i) {
    const Goal& goal = base.goals[i];
    if (goal.is_extreme() && differ(goal.weight, varied.goals[i].weight)) {
      constant.refuse(goal.weight.origin,
                      fmt::format("it enters {}, which only says where the {} is sought. Write a "
                                  "number there.",
                                  goal.weight.key, goal.type_name));
    }
    const Quantity& before = goal.quantity;
    const Quantity& after = varied.goals[i].quantity;
    if (before.is_linear == after.is_linear && before.reads_flow() == after.reads_flow() &&
        before.reads_concentration() == after.reads_concentration())
      continue;
    constant.refuse(before.terms.origin,
                    fmt::format("at its value, {:g}, a part of {} drops out, and the goal is of "
                                "another kind than next to it. Move the value a little.",
                                constant.value, before.terms.key));
  }
}

/// The step is too small to show in the balance of a closed domain, so it is magnified.
void refuse_net_inflow(const VariedConstant& constant, const Problem& base, Problem varied,
                       const Samples& samples) {
  constexpr double magnification = 1e6;
  const Data* changed = nullptr;
  const auto magnify = [&](const Data& before, Data& after) {
    if (!differ(before, after)) return;
    changed = &before;
    for (std::size_t c = 0; c < after.components.size(); ++c) {
      after.components[c] =
          before.components[c] + magnification * (after.components[c] - before.components[c]);
    }
  };
  for (std::size_t patch = 0; patch < base.flow.boundaries.size(); ++patch)
    magnify(base.flow.boundaries[patch].value, varied.flow.boundaries[patch].value);
  magnify(base.flow.source, varied.flow.source);
  if (changed == nullptr) return;
  try {
    check_net_inflow(varied, samples);
  } catch (const InputError&) {
    constant.refuse(changed->origin,
                    fmt::format("through {} it changes the net inflow into a closed domain, which "
                                "must stay 0. Use it on both sides, or give one Type = outflow.",
                                changed->key));
  }
}

/// Upwards, unless that leaves the range of some key. Returns the step, which is exact.
double move_within_range(const Draft& base, const VariedConstant& constant, const Samples& samples,
                         Case& result) {
  const auto move_to = [&](double value) {
    move_constant(base, constant.name, value, result);
    check_data(result, samples);
    return value - constant.value;
  };
  try {
    return move_to(constant.value + constant.step());
  } catch (const InputError& upwards) {
    try {
      return move_to(constant.value - constant.step());
    } catch (const InputError&) {
      constant.refuse(constant.list_origin,
                      fmt::format("the case is not valid on either side of its value, {:g}. Just "
                                  "above it: {}",
                                  constant.value, upwards.what()));
    }
  }
}

Variation variation_of(const Draft& base, const VariedConstant& constant, const Samples& samples) {
  using Role = Ingredient::Role;
  const Problem& original = base.result.problem;
  Case result;
  result.problem = original;
  const double step = move_within_range(base, constant, samples, result);
  refuse_other_kind(constant, original, result.problem);
  const std::vector<Ingredient> before = ingredients_of(original);
  const std::vector<Ingredient> after = ingredients_of(result.problem);
  SLABFLOW_ASSERT(before.size() == after.size());
  const auto changes = [&](Role role) {
    for (std::size_t i = 0; i < before.size(); ++i)
      if (before[i].role == role && differ(before[i].data, after[i].data)) return true;
    return false;
  };
  Variation variation{constant.name, constant.value, step,
                      std::make_shared<const Problem>(result.problem)};
  variation.changes_flow = changes(Role::flow) || changes(Role::shared);
  variation.changes_coefficients = changes(Role::coefficient) || changes(Role::shared);
  variation.changes_transport = variation.changes_coefficients || changes(Role::load);
  variation.changes_goals = changes(Role::goal);

  move_constant(base, constant.name, constant.value + step / 2, result);
  refuse_moving_jumps(constant, before, after, ingredients_of(result.problem));
  if (variation.changes_flow) refuse_net_inflow(constant, original, *variation.problem, samples);
  return variation;
}

}  // namespace

void add_variations(Draft& draft, const Samples& samples) {
  std::vector<Variation> variations;
  for (const VariedConstant& constant : draft.constants) {
    const Variation& variation = variations.emplace_back(variation_of(draft, constant, samples));
    if (variation.changes_flow || variation.changes_transport || variation.changes_goals) continue;
    draft.result.warnings.push_back(fmt::format(
        "{}: {} has '{}', which no equation or goal depends on, so its sensitivity is 0. Use it in "
        "the keys that it stands for, or remove it from the list.",
        constant.list_origin.text(), constant.list_key, constant.name));
  }
  draft.result.problem.variations = std::move(variations);
}

}  // namespace slabflow::problem::case_file
