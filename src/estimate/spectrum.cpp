#include "slabflow/estimate/spectrum.h"

#include <boost/math/special_functions/legendre.hpp>
#include <cmath>

#include "slabflow/basis/tables.h"
#include "slabflow/support/assertion.h"

namespace slabflow::estimate {
namespace {

/// (mode, node): from nodal values to the coefficients of the orthonormal Legendre polynomials.
algebra::Dense to_legendre(const Rule1D& nodes) {
  const int size = size_of(nodes);
  const Rule1D& rule = gauss(size);
  algebra::Dense tested(size, size);
  for (int mode = 0; mode < size; ++mode)
    for (int point = 0; point < size; ++point)
      tested(mode, point) = rule.weights[point] * std::sqrt(2 * mode + 1) *
                            boost::math::legendre_p(mode, 2 * rule.points[point] - 1);
  return tested * value_table(nodes, rule);
}

/// The highest degree along any axis of a mode of a tensor product basis.
int degree_of(int mode, int modes_an_axis) {
  int highest = 0;
  for (; mode > 0; mode /= modes_an_axis) highest = std::max(highest, mode % modes_an_axis);
  return highest;
}

void add_squares(const Field& field, std::vector<Spectrum>& squares) {
  const Field modes = map_time(map_space(field, to_legendre(*field.nodes), *field.nodes),
                               to_legendre(time_nodes(field)));
  for (int in_time = 0; in_time < field.n_time_nodes; ++in_time)
    for (int mode = 0; mode < field.nodes_per_cell(); ++mode) {
      const int in_space = degree_of(mode, field.degree() + 1);
      for (int cell = 0; cell < field.mesh->size(); ++cell) {
        const double coefficient = modes.at(cell, in_time * field.nodes_per_cell() + mode);
        const double square = coefficient * coefficient;
        Spectrum& sum = squares[cell];
        sum.size += square;
        if (in_space > 0 || in_time > 0) sum.variation += square;
        if (in_space == field.degree()) sum.top_in_space += square;
        if (in_time == field.n_time_nodes - 1 && in_time > 0) sum.top_in_time += square;
      }
    }
}

}  // namespace

std::vector<Spectrum> spectra(const BlockField& function, int components) {
  SLABFLOW_ASSERT(1 <= components && components <= static_cast<int>(function.size()));
  std::vector<Spectrum> result(function.front().mesh->size());
  for (int c = 0; c < components; ++c) add_squares(function[c], result);
  for (Spectrum& spectrum : result)
    for (double* part :
         {&spectrum.size, &spectrum.variation, &spectrum.top_in_space, &spectrum.top_in_time})
      *part = std::sqrt(*part);
  return result;
}

}  // namespace slabflow::estimate
