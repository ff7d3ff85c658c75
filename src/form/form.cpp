#include "slabflow/form/form.h"

#include <algorithm>
#include <iterator>

#include "slabflow/support/assertion.h"

namespace slabflow {
namespace {

constexpr std::size_t usual_terms = 5;

using Partials = std::vector<Partial>;

/// sum += factor * terms, with one entry a component.
void add_scaled(Partials& sum, const Values& factor, const Partials& terms) {
  for (const Partial& term : terms) {
    auto same = std::find_if(sum.begin(), sum.end(), [&](const Partial& partial) {
      return partial.component == term.component;
    });
    if (same == sum.end()) {
      sum.emplace_back().component = term.component;
      same = sum.end() - 1;
    }
    same->op.add(factor, term.op);
  }
}

void add(Partials& sum, Partials terms) {
  if (sum.empty())
    sum = std::move(terms);
  else
    add_scaled(sum, 1, terms);
}

}  // namespace

Test& Test::operator+=(Test other) {
  add(parts, std::move(other.parts));
  return *this;
}

Operator Test::as_operator() && {
  SLABFLOW_ASSERT(parts.size() == 1);
  return std::move(parts.front().op);
}

Test operator+(Test a, Test b) { return std::move(a += std::move(b)); }

Test operator-(Test a, const Test& b) {
  add_scaled(a.parts, -1, b.parts);
  return a;
}

Test operator*(const Values& factor, const Test& test) {
  Test product;
  add_scaled(product.parts, factor, test.parts);
  return product;
}

Trial& Trial::operator+=(Trial other) {
  value.add_product(1, other.value);
  add(derivative, std::move(other.derivative));
  is_linear = is_linear && other.is_linear;
  return *this;
}

Trial operator+(Trial a, Trial b) { return std::move(a += std::move(b)); }

Trial& Trial::operator-=(const Trial& other) {
  value.add_product(-1, other.value);
  add_scaled(derivative, -1, other.derivative);
  is_linear = is_linear && other.is_linear;
  return *this;
}

Trial operator-(Trial a, const Trial& b) { return std::move(a -= b); }

Trial operator+(const Values& summand, Trial trial) {
  trial.value.add_product(1, summand);
  trial.is_linear = false;
  return trial;
}

Trial operator*(const Values& factor, const Trial& trial) {
  Trial product{factor * trial.value, {}, trial.is_linear};
  add_scaled(product.derivative, factor, trial.derivative);
  return product;
}

Trial operator*(const Trial& a, const Trial& b) {
  Trial product{a.value * b.value, {}, false};
  add_scaled(product.derivative, b.value, a.derivative);
  add_scaled(product.derivative, a.value, b.derivative);
  return product;
}

Form& Form::operator+=(Form other) {
  value += std::move(other.value);
  if (derivative.empty())
    derivative = std::move(other.derivative);
  else
    derivative.insert(derivative.end(), std::make_move_iterator(other.derivative.begin()),
                      std::make_move_iterator(other.derivative.end()));
  is_linear = is_linear && other.is_linear;
  return *this;
}

Form& Form::operator-=(Form other) {
  other.value = -1. * other.value;
  for (Product& product : other.derivative) product.trial = -1. * product.trial;
  return *this += std::move(other);
}

Form operator*(Trial trial, Test test) {
  Form form;
  form.is_linear = trial.is_linear;
  if (!trial.value.is_zero()) form.value = trial.value * test;
  if (trial.derivative.empty()) return form;
  // With room for the terms that a sum will add, since products are dear to move.
  form.derivative.reserve(test.parts.size() * trial.derivative.size() + usual_terms);
  for (Partial& row : test.parts)
    for (Partial& column : trial.derivative)
      // Each operator is moved at its last use.
      form.derivative.push_back(
          {row.component,
           &column == &trial.derivative.back() ? std::move(row.op) : Operator(row.op),
           column.component,
           &row == &test.parts.back() ? std::move(column.op) : Operator(column.op)});
  return form;
}

Form inner(const Tensor1<Tensor1<Trial>>& a, const Tensor1<Tensor1<Test>>& b) {
  Form sum;
  for (int row = 0; row < 3; ++row) sum += dot(a[row], b[row]);
  return sum;
}

}  // namespace slabflow
