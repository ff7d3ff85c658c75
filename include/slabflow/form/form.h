#pragma once

#include <vector>

#include "slabflow/mesh/operator.h"

// The algebra of weak forms. An expression carries its derivative by the unknowns, as a dual
// number does, so a term that is written once gives the residual, the matrix and the dual.

namespace slabflow {

/// A linear operator on one component.
struct Partial {
  int component = 0;
  Operator op;
};

/// An expression that is linear in the test functions.
struct Test {
  Test& operator+=(Test other);
  /// For an expression of one component's test function.
  Operator as_operator() &&;

  std::vector<Partial> parts;
};

Test operator+(Test a, Test b);
Test operator-(Test a, const Test& b);
Test operator*(const Values& factor, const Test& test);

/// An expression of the unknowns, at the points of a region.
struct Trial {
  Trial& operator+=(Trial other);
  Trial& operator-=(const Trial& other);

  /// At the state about which the equation is linearised; a linear equation needs none.
  Values value;
  /// It has an entry for each component that the expression names, even where that is zero.
  std::vector<Partial> derivative;
  /// Whether it is its derivative applied to the unknowns, at any state.
  bool is_linear = true;
};

Trial operator+(Trial a, Trial b);
Trial operator-(Trial a, const Trial& b);
Trial operator+(const Values& summand, Trial trial);
Trial operator*(const Values& factor, const Trial& trial);
Trial operator*(const Trial& a, const Trial& b);

/// The integrand (test applied to the test function) * (trial applied to the unknown).
struct Product {
  int test_component = 0;
  Operator test;
  int trial_component = 0;
  Operator trial;
};

/// The integrand a(u)(phi).
struct Form {
  Form& operator+=(Form other);
  Form& operator-=(Form other);

  /// a(u)(phi) at the state.
  Test value;
  /// a'(u)(trial function, phi)
  std::vector<Product> derivative;
  bool is_linear = true;
};

Form operator*(Trial trial, Test test);

/// A form as it stands, or its transpose.
enum class Direction { primal, dual };

/// In 2D the last entry is zero. The rows of a Tensor1 of these make a matrix.
template <typename Entry>
using Tensor1 = std::array<Entry, 3>;

template <typename Entry>
auto operator*(const Values& factor, const Tensor1<Entry>& vector)
    -> Tensor1<decltype(factor * vector[0])> {
  return {factor * vector[0], factor * vector[1], factor * vector[2]};
}

inline Tensor1<Trial> operator*(const Trial& factor, const Tensor1<Trial>& vector) {
  return {factor * vector[0], factor * vector[1], factor * vector[2]};
}

inline Tensor1<Trial>& operator+=(Tensor1<Trial>& sum, Tensor1<Trial> vector) {
  for (int d = 0; d < 3; ++d) sum[d] += std::move(vector[d]);
  return sum;
}

/// The sum of a_d b_d. For a matrix b that is b^T a.
template <typename A, typename B>
auto dot(const Tensor1<A>& a, const Tensor1<B>& b) {
  auto sum = a[0] * b[0];
  for (int d = 1; d < 3; ++d) sum += a[d] * b[d];
  return sum;
}

/// a : b
Form inner(const Tensor1<Tensor1<Trial>>& a, const Tensor1<Tensor1<Test>>& b);

}  // namespace slabflow
