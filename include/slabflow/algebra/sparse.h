#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "slabflow/algebra/dense.h"

namespace slabflow::algebra {

/// Space-time coefficients: the values of one spatial unknown at all time nodes lie together.
using Vector = std::vector<double>;

/// Compressed rows with ascending columns.
struct Pattern {
  std::vector<std::size_t> starts{0};
  std::vector<int> columns;

  int rows() const { return static_cast<int>(starts.size()) - 1; }
  void end_row() { starts.push_back(columns.size()); }
};

/// With several ranks, the sum of all ranks' matrices: each holds its own cells' share.
struct Sparse {
  std::shared_ptr<const Pattern> pattern;
  std::vector<double> values;

  int rows() const { return pattern->rows(); }
};

/// The term `temporal` (x) `spatial` of a space-time matrix.
struct KroneckerTerm {
  Dense temporal;
  const Sparse* spatial = nullptr;
};

/// The sum of the terms times `x`. The terms share one pattern.
Vector multiply(const std::vector<KroneckerTerm>& terms, const Vector& x);
/// `matrix` times each of the `n_time_nodes` vectors in `x`.
Vector multiply(const Sparse& matrix, const Vector& x, int n_time_nodes);
/// `temporal` times the time nodes of each spatial unknown.
Vector multiply_in_time(const Dense& temporal, const Vector& x);

/// a + factor * b, on one pattern.
Sparse add(const Sparse& a, double factor, const Sparse& b);
Sparse transposed(const Sparse& matrix, int columns);
/// Rows [first_row, last_row) and columns [first_column, last_column), numbered from zero.
Sparse block(const Sparse& matrix, int first_row, int last_row, int first_column, int last_column);

/// y += factor * x
void add_to(Vector& y, double factor, const Vector& x);

}  // namespace slabflow::algebra
