#include "slabflow/field/separated_datum.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/bisection.h"
#include "slabflow/formula/separation.h"

namespace slabflow {
namespace {

Search of_rest(Search search) {
  search.separates_time = false;
  return search;
}

/// The mean of the absolute value, or a little more.
VectorizedDouble mean_size(const Samples& samples, const Rule& rule, const Times& times) {
  VectorizedDouble sum = 0;
  for (int m = 0; m < times.size(); ++m)
    for (int q = 0; q < rule.size(); ++q)
      for (int lane = 0; lane < VectorizedDouble::count; ++lane)
        sum[lane] += times.rule->weights[m] * rule.weight(q) * std::abs(samples(0, m)[q][lane]);
  return sum;
}

}  // namespace

SeparatedDatum::SeparatedDatum(const problem::Data& data, int dim)
    : components_(static_cast<int>(data.components.size())) {
  for (int c = 0; c < components_; ++c)
    for (const formula::SeparatedTerm& term : formula::separate_time(data.components[c]))
      terms_.push_back({c, std::make_shared<TimeFactor>(term.time_factor),
                        Datum({{term.rest}, data.key, data.origin}, dim)});
  has_table_ = std::any_of(terms_.begin(), terms_.end(),
                           [](const Term& term) { return term.factor->has_table(); });
}

bool SeparatedDatum::stands_for_rows(const Times& times) const {
  if (!has_table_ || times.length() == 0 || times.rule != &gauss(times.size())) return false;
  return std::all_of(terms_.begin(), terms_.end(), [&](const Term& term) {
    const auto profile = term.factor->on(times);
    const double mean = profile->coefficients.front();
    const std::vector<double> values = profile->at(*times.rule);
    return mean == 0 || std::abs(mean) < (1 - 1e-9) * profile->size ||
           std::all_of(values.begin(), values.end(),
                       [&](double value) { return value / mean > 0; });
  });
}

bool SeparatedDatum::is_intricate(const Times& times) const {
  return std::any_of(terms_.begin(), terms_.end(),
                     [&](const Term& term) { return term.factor->on(times)->is_intricate; });
}

std::array<bool, VectorizedDouble::count> SeparatedDatum::serves(const Region& region,
                                                                 const Times& times) const {
  std::array<bool, VectorizedDouble::count> served{};
  if (!is_intricate(times)) return served;
  for (int lane = 0; lane < region.batch.used; ++lane)
    // The product of two projections is that of the product only if one factor is smooth.
    served[lane] = std::none_of(terms_.begin(), terms_.end(), [&](const Term& term) {
      return term.rest.varies_in_time() && term.factor->on(times)->is_intricate &&
             (term.rest.program().bounds(enclosure({region, lane, times}, -1)).rough &
              Search::time) != 0;
    });
  return served;
}

std::vector<SeparatedDatum::Factors> SeparatedDatum::factors(const Region& region,
                                                             const Times& times,
                                                             const Search& search) const {
  std::vector<Factors> result;
  for (const Term& term : terms_) {
    const auto profile = term.factor->on(times);
    if (!profile->is_finite) return {};
    try {
      result.push_back({profile, profile->size + profile->missed == 0
                                     ? Samples(1, 1)
                                     : term.rest.sample(region, times, of_rest(search))});
    } catch (const RunError&) {
      return {};  // The whole may be finite where the rest is not; if not, it says so itself.
    }
  }
  return result;
}

std::optional<Samples> SeparatedDatum::sample(const Region& region, const Times& times,
                                              const Search& search) const {
  const std::vector<Factors> all = factors(region, times, search);
  if (all.empty()) return {};
  Samples samples(components_, times.size());
  for (std::size_t k = 0; k < all.size(); ++k) {
    const std::vector<double> in_time = all[k].profile->at(*times.rule);
    for (int m = 0; m < times.size(); ++m)
      samples(terms_[k].component, m).add_product(in_time[m], all[k].rest(0, m));
  }
  return samples;
}

std::optional<DatumDoubts> SeparatedDatum::doubts(const Region& region, const Times& times,
                                                  const Search& search) const {
  const std::vector<Factors> all = factors(region, times, search);
  if (all.empty()) return {};
  DatumDoubts sum;
  for (std::size_t k = 0; k < all.size(); ++k) {
    const TimeProfile& profile = *all[k].profile;
    if (profile.size + profile.missed == 0) continue;
    const DatumDoubts rest = terms_[k].rest.doubts(region, times, of_rest(search));
    const VectorizedDouble size =
        mean_size(all[k].rest, region.rule, times) + rest.in_space + rest.in_time;
    sum.in_space += profile.size * rest.in_space;
    sum.in_time += profile.size * rest.in_time + profile.missed * size;
    sum.texture += profile.size * rest.texture;
    sum.ripple += profile.ripple * size;
    sum.swing += profile.swing * size;
  }
  return sum;
}

}  // namespace slabflow
