#pragma once

#include "slabflow/flow/known_pressure.h"
#include "slabflow/gauge/density.h"
#include "slabflow/gauge/deviation.h"

namespace slabflow::gauge {

/// What a density reads on one step, at some times.
struct State {
  Times times;
  /// By slot; without a mesh where it is zero or not read.
  std::array<Field, pressure_level> fields{};
  /// (part, time), for the two levels.
  std::array<algebra::Dense, 2> levels{};
  bool has_normals = false;

  double instant(int m) const { return times.at(times.reference(m)); }
  Arguments at(Sites& sites, int m) const;
};

/// The solution with each share of its error.
struct StateWithErrors {
  State solution;
  std::array<std::optional<State>, n_shares> shares;
  Share own_space;
  /// See smearing.h.
  std::optional<State> smeared{};
};

/// A density at some sites, and what the error changes in it.
struct Change {
  Values value, total;
  /// They add up to the total.
  std::array<Values, n_shares> shares;
};

/// Brings a density's unknowns to the steps of the equation that a goal reads. A flow beside the
/// transport is projected onto that many Gauss points. The calls for steps are collective.
class Reader {
 public:
  Reader(goal::Setting of, Density reading);

  /// With the known pressure put back into p.
  static formula::Formula computed(const goal::Setting& setting, const formula::Formula& quantity);
  /// With the exact solution in place of the unknowns, if the case has it.
  static std::optional<formula::Formula> exact(const goal::Setting& setting,
                                               const formula::Formula& quantity);

  /// Whether it reads the flow on the transport's steps.
  bool is_mixed() const;
  /// The slot of the first component of that equation.
  int first_slot() const { return setting.is_of_flow ? 1 : 0; }

  State solution(const slab::Step& step, const Rule1D& times, int points) const;
  /// From the error of the step's own equation, and the one that the flow's slabs keep.
  State error(const slab::Step& step, const Rule1D& times, int points, const BlockField& own) const;
  /// Zero unless the slabs keep theirs.
  State kept_error(const slab::Step& step, const Rule1D& times, int points) const;
  StateWithErrors with_errors(const ErrorStep& step, const Rule1D& times, int points) const;

  Change change(Sites& sites, const StateWithErrors& state, int m) const;
  /// The size of what the smeared parts may change in the density.
  Values smeared_change(Sites& sites, const StateWithErrors& state, int m) const;

  const goal::Setting setting;
  const Density density;

 private:
  /// The slab that holds a step of the transport; null unless the density is mixed.
  const slab::Slab* flow_beside(const slab::Step& step) const;
  const BlockField* error_of_flow_beside(const slab::Step& step) const;
  /// From the fields of the step's own equation and of that slab, which may be empty and null.
  State gather(const slab::Step& step, const Rule1D& times, int points, const BlockField& own,
               const BlockField* of_flow) const;

  std::optional<flow::KnownPressure> exact_pressure_;
};

}  // namespace slabflow::gauge
