#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "slabflow/formula/unknowns.h"
#include "slabflow/problem/coarse_mesh.h"
#include "slabflow/problem/data.h"

namespace slabflow::problem {

/// What a goal reads of the solution.
struct Quantity {
  /// If it is linear: the rest and the factor of u; then, unless all are zero, those of a computed
  /// v and of p. Otherwise two zeros.
  Data terms{{0.0, 1.0}, "Goal/Quantity", {}};
  /// As the case gives it; empty for the default.
  std::string text{};
  /// In x, y, z, t and the unknowns: 0 is u, 1 to dim are a computed v, and dim + 1 is p.
  formula::Formula whole = formula::unknown(0);
  bool is_linear = true;

  const formula::Formula& rest() const { return terms.components[0]; }
  const formula::Formula& of_concentration() const { return terms.components[1]; }
  const formula::Formula& of_flow(int component) const { return terms.components[2 + component]; }
  bool reads_concentration() const;
  bool reads_flow() const;
};

struct Goal {
  enum class Type {
    mean,
    integral,
    point,
    outflow,
    force,
    final_error,
    space_time_error,
    custom,
    none,
    flow_rate,
    maximum,
    minimum,
    formula,
    field
  };
  Type type = Type::mean;
  /// The type's keyword, or the name under which a custom goal was registered.
  std::string type_name;
  /// The NAME of `subsection Goal NAME`; empty for the lone goal.
  std::string name;
  Data weight;
  bool at_final_time = false;
  /// Of `When = curve`, and else empty: ascending, in (0, T].
  std::vector<double> curve_times;
  CellPoint point;
  /// For each patch of the mesh, whether it belongs to Goal/Boundary.
  std::vector<bool> on_patch;
  Point direction{};
  double tolerance = 0;
  double relative_tolerance = 0;
  std::optional<double> reference_value;
  Quantity quantity{};

  /// Of Type::formula: unknown k stands for the earlier goal `operands[k]`. A curve stands for its
  /// value of largest size, unless this goal is a curve too.
  formula::Formula expression;
  std::string expression_text;
  std::vector<std::size_t> operands;

  /// Constants, each of which has a Variation.
  std::vector<std::string> sensitivities;
  /// Whether it is the flow rate of Darcy's model.
  bool is_seepage = false;

  /// What the output calls it.
  std::string label() const { return name.empty() ? "goal" : name; }
  /// The start of its keys in messages.
  std::string section() const { return name.empty() ? "Goal" : "Goal " + name; }
  bool has_boundary() const { return std::count(on_patch.begin(), on_patch.end(), true) > 0; }
  bool is_error() const { return type == Type::final_error || type == Type::space_time_error; }
  bool is_extreme() const { return type == Type::maximum || type == Type::minimum; }
  /// Whether the residual gives it.
  bool is_flux() const { return type == Type::outflow || type == Type::force || is_seepage; }
  bool is_curve() const { return !curve_times.empty(); }
  bool has_tolerance() const { return tolerance > 0 || relative_tolerance > 0; }
  /// Whether it is one number whose error its own dual gives.
  bool is_plain() const;
};

}  // namespace slabflow::problem
