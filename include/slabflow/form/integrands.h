#pragma once

#include <optional>
#include <string>
#include <vector>

#include "slabflow/field/datum.h"
#include "slabflow/form/form.h"

namespace slabflow {

/// One scalar unknown of an equation.
struct Component {
  enum class Kind {
    /// It has a time derivative.
    evolving,
    /// It has none.
    steady,
    /// It enforces a constraint on the others: one degree less in space, and no data of its own.
    multiplier
  };

  std::string name;
  Kind kind = Kind::evolving;
};

/// The integrands of (c du/dt, T phi) + a(u)(phi) = (f, T phi) on one time cell. Each call gives
/// one entry for each of the times, or a single one for all.
class Integrands {
 public:
  virtual ~Integrands() = default;

  /// T, for each component but a multiplier: what the time derivative, the jump and the source are
  /// tested with in a cell, and the boundary datum on a face.
  virtual std::vector<std::vector<Operator>> tests(const Region& region, const Times& times,
                                                   const Search& search) const = 0;
  /// a, in a cell or on a face. It names the same components in all cells, and all along a patch.
  virtual std::vector<Form> forms(const Region& region, const Times& times,
                                  const Search& search) const = 0;

  /// The same where only the forms' values are read, so that their derivatives may be left out.
  virtual std::vector<Form> values(const Region& region, const Times& times,
                                   const Search& search) const {
    return forms(region, times, search);
  }
  /// Data in the cells beside the source, which may be tested with derivatives. They are read only
  /// if `has_loads`.
  virtual std::vector<Test> loads(const Region& /*region*/, const Times& /*times*/,
                                  const Search& /*search*/) const {
    return {};
  }

  /// The degree in time of T and of a's derivative; empty if they are not polynomials.
  std::optional<int> degree_in_time = 0;
  /// What a nonlinear a itself has beyond that degree.
  int further_degree_of_value = 0;
  /// Whether c and T stay as they are over the step, though a does not.
  bool has_steady_mass = false;
  bool has_loads = false;
  /// c, with one component for all or one for each; null for one. Between time cells it is c u that
  /// jumps, and the term (dc/dt) u belongs to a.
  const Datum* capacity = nullptr;
};

}  // namespace slabflow
