#pragma once

#include <memory>
#include <string>
#include <vector>

#include "slabflow/basis/times.h"
#include "slabflow/formula/program.h"
#include "slabflow/mesh/region.h"
#include "slabflow/problem/problem.h"

namespace slabflow {

/// How hard to look for what sampling would miss.
struct Search {
  /// The variables along which a rough box is bisected; none samples as it is.
  formula::VariableSet variables = 0;
  /// Bisection stops once more boxes than this are rough.
  int budget = 0;
  /// Boundary values are projected, not interpolated, where they are sharp, and along these
  /// variables already where they are rough. The estimate then sees what the solve interpolates.
  formula::VariableSet wary = 0;
  /// Whether factors in t alone may be projected by themselves, which leaves `unresolved` unset.
  bool separates_time = true;

  static constexpr formula::VariableSet time = 8;
  static constexpr formula::VariableSet everything = 15;
};

/// A datum's values in a region, by component and time.
class Samples {
 public:
  Samples(int components, int times) : times_(times), values_(std::size_t(components) * times) {}

  /// One time stands for all if the datum is steady.
  int times() const { return times_; }
  const Values& operator()(int component, int time) const {
    return values_[index(component, time)];
  }
  Values& operator()(int component, int time) { return values_[index(component, time)]; }

  /// Where the values are a projection: the mean square of what it leaves out.
  VectorizedDouble unresolved = 0;

 private:
  int index(int component, int time) const { return component * times_ + (times_ > 1 ? time : 0); }

  int times_;
  std::vector<Values> values_;
};

/// What the samples of a datum leave open, as means over each space-time cell.
struct DatumDoubts {
  /// What bisection may have missed, by the variables in which a smaller cell would help.
  VectorizedDouble in_space = 0;
  VectorizedDouble in_time = 0;
  /// What is integrated, but finer than the polynomials of the rule in space.
  VectorizedDouble texture = 0;
  /// Of pulses that are integrated, but that no polynomial in time follows; see TimeProfile.
  VectorizedDouble ripple = 0;
  VectorizedDouble swing = 0;
};

/// A function from the case file, ready for quadrature.
class Datum {
 public:
  Datum() = default;
  Datum(problem::Data data, int dim);

  int components() const { return static_cast<int>(data_.components.size()); }
  bool is_zero() const { return is_zero_; }
  bool varies_in_space() const { return (variables_ & ~Search::time) != 0; }
  bool varies_in_time() const { return (variables_ & Search::time) != 0; }

  /// Where interval bounds say that the samples may miss something, they are replaced by those of
  /// the datum's L2 projection, found by bisection; the rules must then be Gauss rules or single
  /// points. Throws RunError if a value is not finite.
  Samples sample(const Region& region, const Times& times, const Search& search = {}) const;

  /// Of sample() with the same arguments, summed over the components.
  DatumDoubts doubts(const Region& region, const Times& times, const Search& search) const;

  /// Whether a factor in t alone jumps, peaks or oscillates inside the time cell.
  bool pulses_in(const Times& times) const;

  /// For each lane, whether the datum jumps or peaks on the cell or face, its edges included.
  std::array<bool, VectorizedDouble::count> touches_roughness(const Region& region,
                                                              const Times& times,
                                                              const Search& search) const;

  /// For each lane, whether it does so inside the cell, along a direction in space.
  std::array<bool, VectorizedDouble::count> is_rough_in_space(const Region& region,
                                                              const Times& times) const;

  /// As Program::evaluate, with the check for values that are not finite.
  void evaluate(const std::array<const double*, 3>& points, std::size_t n_points,
                const std::vector<double>& times, double* values) const;

  const formula::Program& program() const { return program_; }

  /// The datum with each `in(NAME)` decided, as evaluate() needs it. The functions that take a
  /// Region do this by themselves, lane by lane.
  const Datum& within(const formula::Zone& zone) const;
  const Datum& within(const Mesh& mesh, int cell) const;
  bool depends_on_region() const { return (variables_ & formula::region_bit) != 0; }

 private:
  /// Compiled at the first use, since few data need them.
  struct Parts;
  const Parts& parts() const;
  /// The variables of the search along which the datum is rough on the batch.
  formula::VariableSet roughness(const Region& region, const Times& times,
                                 const Search& search) const;

  problem::Data data_;
  int dim_ = 2;
  formula::Program program_;
  formula::VariableSet variables_ = 0;
  bool is_zero_ = true;
  /// For a datum without variables.
  std::vector<double> constants_;
  std::shared_ptr<Parts> parts_;
};

}  // namespace slabflow
