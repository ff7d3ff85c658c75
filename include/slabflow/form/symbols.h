#pragma once

#include <list>
#include <optional>
#include <vector>

#include "slabflow/field/datum.h"
#include "slabflow/field/evaluator.h"
#include "slabflow/form/form.h"

// What the letters of a weak form stand for: unknowns, test functions and coefficients.

namespace slabflow {

/// One component's unknown or test function. It stands for its value, and can be differentiated.
template <typename Expression>
class Symbol : public Expression {
 public:
  /// Zero, as the third entry of a vector in 2D.
  Symbol() = default;
  /// An unknown takes its value from `state` at a time in [0, 1], if that is not null.
  Symbol(const Region& region, int component, Evaluator* state = nullptr, double time = 0,
         bool has_derivative = true);

  Tensor1<Expression> gradient() const;
  /// On a face: the gradient without its normal part.
  Tensor1<Expression> tangential_gradient() const;
  Expression partial(int direction) const;
  Expression laplacian() const;
  /// div(tensor grad) without the derivatives of the tensor, which is symmetric.
  Expression second_derivatives(const Tensor1<VectorValues>& tensor) const;
  /// Of a vector's entry in that direction: itself over r if that is the radius, and otherwise
  /// zero.
  Expression hoop(int direction) const;

 private:
  Expression apply(Operator op) const;

  const Region* region_ = nullptr;
  int component_ = 0;
  Evaluator* state_ = nullptr;
  double time_ = 0;
  bool has_derivative_ = true;
};

using Unknown = Symbol<Trial>;
using TestFunction = Symbol<Test>;

template <typename Expression>
Tensor1<Expression> grad(const Symbol<Expression>& scalar) {
  return scalar.gradient();
}

/// Under axial symmetry the third direction goes round the axis, and a vector's gradient has the
/// entry v_r / r there. Otherwise this is zero.
template <typename Expression>
Expression hoop(const Tensor1<Symbol<Expression>>& vector) {
  return vector[0].hoop(0) + vector[1].hoop(1);
}

/// Row c is the gradient of component c.
template <typename Expression>
Tensor1<Tensor1<Expression>> grad(const Tensor1<Symbol<Expression>>& vector) {
  Tensor1<Tensor1<Expression>> rows{grad(vector[0]), grad(vector[1]), grad(vector[2])};
  rows[2][2] += hoop(vector);
  return rows;
}

template <typename Expression>
Tensor1<Tensor1<Expression>> tangential_grad(const Tensor1<Symbol<Expression>>& vector) {
  Tensor1<Tensor1<Expression>> rows{vector[0].tangential_gradient(),
                                    vector[1].tangential_gradient(),
                                    vector[2].tangential_gradient()};
  rows[2][2] += hoop(vector);
  return rows;
}

template <typename Expression>
Expression div(const Tensor1<Symbol<Expression>>& vector) {
  return vector[0].partial(0) + vector[1].partial(1) + vector[2].partial(2) + hoop(vector);
}

template <typename Expression>
Expression laplacian(const Symbol<Expression>& scalar) {
  return scalar.laplacian();
}

/// Gives the symbols of a region, at one of its times after the other.
class Symbols {
 public:
  /// A nonlinear form needs the `state` about which it is linearised. It and the region must
  /// outlive this, and this its symbols.
  Symbols(const Region& on, const Times& times, const Search& search,
          const BlockField* state = nullptr);

  /// What `at_time` returns at each of the times, or at the first alone if that stands for all.
  template <typename Task>
  auto for_times(bool is_steady, const Task& at_time) {
    std::vector<decltype(at_time(0))> results;
    is_steady_ = is_steady;
    const int count = is_steady ? 1 : times_.size();
    results.reserve(count);
    for (time_ = 0; time_ < count; ++time_) results.push_back(at_time(time_));
    return results;
  }

  Unknown unknown(int component);
  TestFunction test(int component) const { return {region, component}; }
  /// The components from `first` on, one for each dimension.
  Tensor1<Unknown> vector_unknown(int first);
  Tensor1<TestFunction> vector_test(int first) const;
  /// A datum is sampled once for all times.
  const Values& coefficient(const Datum& datum, int component = 0);
  VectorValues vector_coefficient(const Datum& datum);
  const VectorValues& normal() const { return region.geometry.normal(); }

  const Region& region;
  /// If not, unknowns carry their values alone.
  bool has_derivatives = true;

 private:
  Times times_;
  Search search_;
  const BlockField* state_;
  int time_ = 0;
  bool is_steady_ = false;
  std::vector<std::optional<Evaluator>> evaluators_;
  std::list<std::pair<const Datum*, Samples>> samples_;
};

}  // namespace slabflow
