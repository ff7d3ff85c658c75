#pragma once

#include <utility>
#include <vector>

#include "slabflow/slab/equation.h"

namespace slabflow::flow {

/// The part of the pressure that the discrete one lacks: a formula, less its mean in each closed
/// part of the domain. All calls are collective.
class KnownPressure {
 public:
  KnownPressure() = default;
  KnownPressure(const problem::Data& data, int dim, std::vector<char> closed_parts)
      : expression_(data.components.front()),
        formula_(data, dim),
        is_closed_(std::move(closed_parts)) {}

  /// Its values at one time, at the given points of each cell.
  Field values(const MeshPtr& mesh, const Rule1D& points, double time) const;

  /// Adds, by cells, its integral times weight . n over a step and the chosen patches. The profile
  /// multiplies the weight at the accuracy's Gauss points in time.
  void add_force(const slab::Step& step, const Datum& weight, const std::vector<double>& profile,
                 const std::vector<bool>& patches, slab::Accuracy accuracy,
                 std::vector<double>& cell_values) const;

  const formula::Formula& expression() const { return expression_; }
  /// (part, time): what is taken off the formula.
  algebra::Dense means(const Mesh& mesh, const Times& times, const slab::Accuracy& accuracy) const;

  bool pulses_in(const Times& times) const { return formula_.pulses_in(times); }

 private:
  /// (cell, time): the cell's share of the mean of its part; zero in an open part.
  algebra::Dense shares_of_mean(const Mesh& mesh, const Times& times,
                                const slab::Accuracy& accuracy) const;

  formula::Formula expression_;
  Datum formula_;
  std::vector<char> is_closed_;
};

}  // namespace slabflow::flow
