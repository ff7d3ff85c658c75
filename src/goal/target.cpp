#include "slabflow/goal/target.h"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace slabflow::goal {
namespace {

using slab::Step;

Weighting scaled(Weighting weighting, const Sum::Term& term) {
  weighting.is_final = term.functional->is_final();
  if (term.factor == 1 || !weighting.density) return weighting;
  weighting.density = [density = std::move(weighting.density), factor = term.factor](
                          const Region& region, double time) {
    return factor * density(region, time);
  };
  weighting.level *= term.factor;
  weighting.gain *= std::abs(term.factor);
  return weighting;
}

}  // namespace

void Sum::add(double factor, const Functional& functional, const OwnErrors* own_errors) {
  terms_.push_back({factor, &functional, own_errors});
}

void Sum::add_time_errors(const std::vector<double>& errors) {
  time_errors_.resize(errors.size());
  algebra::add_to(time_errors_, 1, errors);
}

std::vector<Sum::Term> Sum::terms_on(const Step& step) const {
  std::vector<Term> terms;
  std::copy_if(terms_.begin(), terms_.end(), std::back_inserter(terms),
               [&](const Term& term) { return term.functional->reads(step); });
  return terms;
}

std::vector<Sum::Term> Sum::terms_on(const Step& step, bool read_fields) const {
  std::vector<Term> terms = terms_on(step);
  const auto is_other = [&](const Term& term) {
    return term.functional->reads_fields() != read_fields;
  };
  terms.erase(std::remove_if(terms.begin(), terms.end(), is_other), terms.end());
  return terms;
}

slab::DualData Sum::dual_data() const {
  const auto is_final = [](const Term& term) { return term.functional->is_final(); };
  return {[this](const Step& step, BlockField& covector) { add_derivative(step, covector); },
          [this](const Step& step, const SystemDoFs& dofs, int time_degree) {
            return dual_boundary_values(step, dofs, time_degree);
          },
          !empty() && std::all_of(terms_.begin(), terms_.end(), is_final),
          [this](const Step& step) { return tested_part(step); }};
}

void Sum::add_terms(const std::vector<Term>& terms, Derivative derivative, const Step& step,
                    BlockField& covector) {
  for (const auto& [factor, functional, own_errors] : terms) {
    if (factor == 1) {
      (functional->*derivative)(step, covector);
      continue;
    }
    BlockField own = zero_like(covector);
    (functional->*derivative)(step, own);
    add_to(covector, factor, own);
  }
}

void Sum::add_derivative(const Step& step, BlockField& covector) const {
  add_derivative_of_fluxes(step, covector);
  const std::vector<Term> terms = terms_on(step, true);
  if (terms.empty()) return;
  const auto add = [&](BlockField& of_fields) {
    add_terms(terms, &Functional::add_derivative, step, of_fields);
  };
  if (const auto* flow = dynamic_cast<const flow::Flow*>(&terms.front().functional->equation()))
    flow->add_through_fields(step, add, covector);
  else
    add(covector);
}

void Sum::add_derivative_of_fluxes(const Step& step, BlockField& covector) const {
  add_terms(terms_on(step, false), &Functional::add_derivative, step, covector);
}

void Sum::add_derivative_by_fields(const Step& step, BlockField& covector) const {
  add_terms(terms_on(step, true), &Functional::add_derivative, step, covector);
}

void Sum::add_velocity_derivative(const Step& step, BlockField& covector) const {
  add_terms(terms_on(step), &Functional::add_velocity_derivative, step, covector);
}

Vector Sum::dual_boundary_values(const Step& step, const SystemDoFs& dofs, int time_degree) const {
  Vector sum;
  for (const auto& [factor, functional, own_errors] : terms_on(step)) {
    const Vector values = functional->dual_boundary_values(step, dofs, time_degree);
    if (values.empty()) continue;
    sum.resize(values.size());
    algebra::add_to(sum, factor, values);
  }
  return sum;
}

BlockField Sum::tested_part(const Step& step) const {
  BlockField sum;
  for (const auto& [factor, functional, own_errors] : terms_on(step)) {
    const BlockField part = functional->tested_part(step);
    if (sum.empty()) sum = zero_like(part);
    add_to(sum, factor, part);
  }
  return sum;
}

void Sum::add_own_error(const Step& step, slab::Indicators& indicators) const {
  if (!time_errors_.empty()) indicators.time += time_errors_[step.number];
  for (const auto& [factor, functional, own_errors] : terms_on(step)) {
    slab::Indicators own =
        own_errors != nullptr ? (*own_errors)[step.number] : slab::no_indicators(*step.mesh());
    if (own_errors == nullptr) functional->add_own_error(step, own);
    algebra::add_to(indicators.cells, factor, own.cells);
    indicators.time += factor * own.time;
    algebra::add_to(indicators.doubts.cells, std::abs(factor), own.doubts.cells);
    indicators.doubts.time += std::abs(factor) * own.doubts.time;
  }
}

std::vector<Weighting> Sum::weightings(const Step& step) const {
  std::vector<Weighting> all;
  for (const Term& term : terms_on(step)) {
    all.push_back(scaled(term.functional->weighting(step), term));
    for (Weighting& further : term.functional->further_weightings(step))
      all.push_back(scaled(std::move(further), term));
  }
  return all;
}

void Target::add(double factor, const Functional& functional, const Sum::OwnErrors* on_flow,
                 const Sum::OwnErrors* on_transport) {
  if (functional.equation().is_flow)
    of_flow.add(factor, functional, on_flow);
  else
    of_transport.add(factor, functional, on_transport);
  if (const Functional* part = functional.flow_part()) of_flow.add(factor, *part, on_flow);
}

}  // namespace slabflow::goal
