#pragma once

#include <vector>

namespace slabflow {

/// A quadrature rule on [0, 1], with ascending points.
struct Rule1D {
  std::vector<double> points, weights;
};

// The rules have n <= 128 points. They are made once, live for ever, and any thread may ask.

/// Exact to degree 2 n - 1; n >= 1.
const Rule1D& gauss(int n);
/// Includes both ends; exact to degree 2 n - 3; n >= 2.
const Rule1D& gauss_lobatto(int n);
/// Includes the right end; exact to degree 2 n - 2; n >= 1.
const Rule1D& gauss_radau(int n);

/// The values, or the first or second derivatives, at x of all Lagrange polynomials of the nodes.
std::vector<double> lagrange(const std::vector<double>& nodes, double x, int derivative = 0);

}  // namespace slabflow
