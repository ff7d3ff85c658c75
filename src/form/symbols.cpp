#include "slabflow/form/symbols.h"

#include <algorithm>
#include <type_traits>

#include "slabflow/mesh/forest.h"
#include "slabflow/support/assertion.h"

namespace slabflow {

template <typename Expression>
Symbol<Expression>::Symbol(const Region& region, int component, Evaluator* state, double time,
                           bool has_derivative)
    : region_(&region),
      component_(component),
      state_(state),
      time_(time),
      has_derivative_(has_derivative) {
  static_cast<Expression&>(*this) = apply(Operator::identity());
}

template <typename Expression>
Expression Symbol<Expression>::apply(Operator op) const {
  Expression result;
  if constexpr (std::is_same_v<Expression, Trial>) {
    if (state_ != nullptr) result.value = state_->apply_at(op, time_);
    if (has_derivative_) result.derivative.push_back({component_, std::move(op)});
  } else {
    result.parts.push_back({component_, std::move(op)});
  }
  return result;
}

template <typename Expression>
Expression Symbol<Expression>::partial(int direction) const {
  if (region_ == nullptr || direction >= region_->rule.dim) return {};
  return apply(region_->geometry.partial(direction));
}

template <typename Expression>
Tensor1<Expression> Symbol<Expression>::gradient() const {
  return {partial(0), partial(1), partial(2)};
}

template <typename Expression>
Tensor1<Expression> Symbol<Expression>::tangential_gradient() const {
  Tensor1<Expression> result;
  if (region_ == nullptr) return result;
  SLABFLOW_ASSERT(region_->batch.is_face());
  for (int d = 0; d < region_->rule.dim; ++d) result[d] = apply(region_->geometry.tangential(d));
  return result;
}

template <typename Expression>
Expression Symbol<Expression>::laplacian() const {
  return region_ != nullptr ? apply(region_->geometry.laplacian()) : Expression();
}

template <typename Expression>
Expression Symbol<Expression>::second_derivatives(const Tensor1<VectorValues>& tensor) const {
  return region_ != nullptr ? apply(region_->geometry.second_derivatives(tensor)) : Expression();
}

template <typename Expression>
Expression Symbol<Expression>::hoop(int direction) const {
  if (region_ == nullptr || direction != region_->mesh.forest->coarse().radial) return {};
  return apply(Operator::identity(region_->geometry.inverse_radius(direction)));
}

template class Symbol<Trial>;
template class Symbol<Test>;

Symbols::Symbols(const Region& on, const Times& times, const Search& search,
                 const BlockField* state)
    : region(on),
      times_(times),
      search_(search),
      state_(state),
      evaluators_(state != nullptr ? state->size() : 0) {}

Unknown Symbols::unknown(int component) {
  if (evaluators_.empty()) return {region, component};
  SLABFLOW_ASSERT(component < static_cast<int>(evaluators_.size()));
  const Field& field = (*state_)[component];
  SLABFLOW_ASSERT(!is_steady_ || field.n_time_nodes == 1);
  std::optional<Evaluator>& evaluator = evaluators_[component];
  if (!evaluator) evaluator.emplace(field, region);
  return {region, component, &*evaluator, times_.reference(time_), has_derivatives};
}

Tensor1<Unknown> Symbols::vector_unknown(int first) {
  return {unknown(first), unknown(first + 1),
          region.rule.dim == 3 ? unknown(first + 2) : Unknown()};
}

Tensor1<TestFunction> Symbols::vector_test(int first) const {
  return {test(first), test(first + 1), region.rule.dim == 3 ? test(first + 2) : TestFunction()};
}

const Values& Symbols::coefficient(const Datum& datum, int component) {
  SLABFLOW_ASSERT(component < datum.components());
  SLABFLOW_ASSERT(!is_steady_ || !datum.varies_in_time());
  auto known = std::find_if(samples_.begin(), samples_.end(),
                            [&](const auto& entry) { return entry.first == &datum; });
  if (known == samples_.end())
    known = samples_.emplace(known, &datum, datum.sample(region, times_, search_));
  return known->second(component, time_);
}

VectorValues Symbols::vector_coefficient(const Datum& datum) {
  VectorValues vector;
  for (int d = 0; d < region.rule.dim; ++d) vector[d] = coefficient(datum, d);
  return vector;
}

}  // namespace slabflow
