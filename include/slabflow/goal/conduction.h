#pragma once

#include <optional>
#include <vector>

#include "slabflow/transport/step_diffusion.h"

namespace slabflow::goal {

/// What the transport and Darcy's flow have in common: c du/dt - div(k grad u), with Robin walls.
/// It refers to the equation's data.
struct Conduction {
  struct Conductivity {
    const Datum& value;
    const Datum& inverse;
    /// The one that it holds along, or -1 for all.
    int axis;

    bool holds_along(int direction) const { return axis < 0 || axis == direction; }
  };

  std::vector<Conductivity> conductivities;
  const Datum& capacity;
  /// For each patch.
  const std::vector<Datum>& robin_coefficients;
  /// Those of the conductivities, and of a dispersion's own data, that vary in space.
  std::vector<const Datum*> materials{};
  /// Whether there is such a dispersion, which the conductivities lack.
  bool follows_flow = false;
};

/// The whole tensor of such an equation on one step, with any dispersion.
class StepConductivity {
 public:
  /// Collective.
  StepConductivity(const slab::Equation& equation, const slab::Step& step);

  /// Across faces, at each of the times.
  std::vector<Values> across(const Region& faces, const Times& times) const;
  /// Its least eigenvalue at the first of the times.
  Values least(const Region& region, const Times& times) const;

 private:
  std::vector<Conduction::Conductivity> conductivities_;
  std::optional<transport::StepDiffusion> of_transport_;
};

/// Empty for any other equation.
std::optional<Conduction> conduction_of(const slab::Equation& equation);

}  // namespace slabflow::goal
