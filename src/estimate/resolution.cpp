#include "slabflow/estimate/resolution.h"

#include <cmath>

#include "slabflow/estimate/spectrum.h"
#include "slabflow/mesh/region.h"
#include "slabflow/support/ranks.h"

namespace slabflow::estimate {
namespace {

/// Chosen on the random problems of bench/; doc/method.md has the figures.
constexpr double doubt_of_unresolved = 15;
constexpr double doubt_of_jump = 1.5;
/// However small q is: a cell whose indicator vanishes by chance must still be refined in its turn.
constexpr double least_doubt = 0.1;

std::vector<Spectrum> spectra_of_solution(const slab::Equation& equation, const slab::Step& step) {
  const int components = equation.primary_components();
  std::vector<Spectrum> result = spectra(step.solution(), components);
  if (equation.order.time > 0 || equation.is_steady) return result;
  if (!equation.evolves(0) && step.before == nullptr) return result;
  // dG(0) shows its slope in its jump: a line that rises by 1 has the variation 1 / sqrt(12).
  BlockField jump = step.solution();
  jump.resize(components);
  const auto of_jump = spectra(difference(jump, value_before(equation, step)), components);
  for (std::size_t cell = 0; cell < result.size(); ++cell) {
    result[cell].top_in_time = of_jump[cell].size / std::sqrt(12);
    result[cell].variation = std::hypot(result[cell].variation, result[cell].top_in_time);
  }
  return result;
}

}  // namespace

Resolution::Products Resolution::of(const slab::DualStep& step, slab::Indicators& indicators) {
  const slab::Step& time_cell = step.of.step;
  const std::vector<Spectrum> u = spectra_of_solution(step.of.equation, time_cell);
  const std::vector<Spectrum> z = spectra(step.dual, step.of.equation.primary_components());
  std::vector<double> measures(u.size());
  for_cells(*time_cell.mesh(), gauss(1),
            [&](const Region& region) { region.add_integrals(1, time_cell.length(), measures); });

  Products products{std::vector<double>(u.size())};
  for (std::size_t cell = 0; cell < u.size(); ++cell) {
    products.tops_in_space[cell] = measures[cell] * u[cell].top_in_space * z[cell].top_in_space;
    products.tops_in_time += measures[cell] * u[cell].top_in_time * z[cell].top_in_time;
    products.scale += measures[cell] * u[cell].variation * z[cell].size;
    // In a layer that is thinner than the cell, the bound's factor alone leaves no margin. Q1 has
    // one, and its top is all of its variation.
    if (step.of.equation.order.space == 1 || !(u[cell].variation > 0)) continue;
    const double doubt = doubt_of_jump * std::abs(indicators.cells[cell]) *
                         std::pow(u[cell].top_in_space / u[cell].variation, 2);
    indicators.doubts.cells[cell] += doubt;
    products.doubts_of_jumps += doubt;
  }
  return products;
}

void Resolution::add(const slab::Slab& slab, const Products& products) {
  Products& sum = of_slabs_[&slab];
  sum.tops_in_space.resize(products.tops_in_space.size());
  algebra::add_to(sum.tops_in_space, 1, products.tops_in_space);
  sum.tops_in_time += products.tops_in_time;
  sum.scale += products.scale;
  sum.doubts_of_jumps += products.doubts_of_jumps;
}

std::pair<double, double> Resolution::raise_doubts(slab::Slabs& slabs) const {
  double of_jumps = 0;
  double tops = 0;
  double scale = 0;
  double sizes_in_space = 0;
  double sizes_in_time = 0;
  for (const slab::Slab& slab : slabs) {
    const Products& products = of_slabs_.at(&slab);
    for (const double product : products.tops_in_space) tops += product;
    tops += products.tops_in_time;
    scale += products.scale;
    of_jumps += products.doubts_of_jumps;
    for (const double indicator : slab.indicators.cells) sizes_in_space += std::abs(indicator);
    sizes_in_time += std::abs(slab.indicators.time);
  }
  scale = ranks::sum(scale);
  tops = ranks::sum(tops);
  of_jumps = ranks::sum(of_jumps);
  if (!std::isnormal(scale) || !std::isnormal(tops)) return {0, of_jumps};

  const double q = tops / scale;
  const double doubt = (least_doubt + doubt_of_unresolved * q * (1 + 10 * q)) *
                       (ranks::sum(sizes_in_space) + sizes_in_time);
  for (slab::Slab& slab : slabs) {
    const Products& products = of_slabs_.at(&slab);
    slab::Doubts& doubts = slab.indicators.doubts;
    for (std::size_t cell = 0; cell < doubts.cells.size(); ++cell)
      doubts.cells[cell] += doubt * (products.tops_in_space[cell] / tops);
    doubts.time += doubt * (ranks::sum(products.tops_in_time) / tops);
  }
  return {q, of_jumps + doubt};
}

}  // namespace slabflow::estimate
