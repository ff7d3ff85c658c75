#pragma once

#include <array>
#include <vector>

#include "slabflow/algebra/dense.h"
#include "slabflow/basis/rule.h"

/// Quadrature and polynomials on one time cell.
namespace slabflow {

/// The times at which an integral over a time cell samples.
struct Times {
  double start = 0;
  double end = 0;
  /// On [0, 1].
  const Rule1D* rule = nullptr;

  int size() const { return size_of(*rule); }
  double length() const { return end - start; }
  double reference(int m) const { return rule->points[m]; }
  /// In an integral over the time cell.
  double weight(int m) const { return rule->weights[m] * length(); }
  /// Keeps a hair inside the time cell, so that data which jump at its ends are read from within.
  double at(double place) const;
  std::vector<double> instants() const;
};

inline const Rule1D& time_nodes(int time_degree) { return gauss_radau(time_degree + 1); }

/// The highest degree in a case file is 8, and a dual has one more.
constexpr int most_time_nodes = 10;
/// The Lagrange basis with this many nodes at a time in [0, 1], as lagrange() without allocating.
std::array<double, most_time_nodes> time_basis(int n_time_nodes, double time);

/// (node in the part, node in the whole): a polynomial in time on a part [from, to] of [0, 1].
algebra::Dense time_restriction(int time_degree, double from, double to);

}  // namespace slabflow
