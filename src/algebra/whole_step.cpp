#include "slabflow/algebra/whole_step.h"

#include "slabflow/algebra/spatial_inverse.h"
#include "slabflow/algebra/umfpack.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

/// Appends the numbers of the unknowns' time nodes, as they lie in a Vector.
template <typename Iterator>
void append_time_nodes(Iterator first, Iterator last, int n_time_nodes, std::vector<int>& numbers) {
  for (; first != last; ++first)
    for (int l = 0; l < n_time_nodes; ++l) numbers.push_back(*first * n_time_nodes + l);
}

std::shared_ptr<const Pattern> for_each_time_node(const Pattern& spatial, int n_time_nodes) {
  auto pattern = std::make_shared<Pattern>();
  const int* columns = spatial.columns.data();
  for (int row = 0; row < spatial.rows(); ++row)
    for (int l = 0; l < n_time_nodes; ++l) {
      append_time_nodes(columns + spatial.starts[row], columns + spatial.starts[row + 1],
                        n_time_nodes, pattern->columns);
      pattern->end_row();
    }
  return pattern;
}

Distribution for_each_time_node(const Distribution& spatial, int n_time_nodes) {
  Distribution result;
  for (const char owned : spatial.owned)
    result.owned.insert(result.owned.end(), n_time_nodes, owned);
  for (const Distribution::Neighbour& from : spatial.neighbours) {
    Distribution::Neighbour& to = result.neighbours.emplace_back();
    to.rank = from.rank;
    append_time_nodes(from.lent.begin(), from.lent.end(), n_time_nodes, to.lent);
    append_time_nodes(from.borrowed.begin(), from.borrowed.end(), n_time_nodes, to.borrowed);
  }
  return result;
}

void add_term(const Dense& temporal, const Sparse& spatial, Sparse& whole) {
  SLABFLOW_ASSERT(whole.values.size() == spatial.values.size() * temporal.entries.size());
  const Pattern& pattern = *spatial.pattern;
  double* value = whole.values.data();
  for (int row = 0; row < pattern.rows(); ++row)
    for (int i = 0; i < temporal.rows; ++i)
      for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e)
        for (int j = 0; j < temporal.columns; ++j) *value++ += temporal(i, j) * spatial.values[e];
}

/// What makes the restricted terms regular: the diagonal of the fixed directions and the
/// multipliers.
Sparse missing_diagonal(const FrozenStep& step) {
  Sparse diagonal = add(step.quasi_definite_stiffness(), -1, step.stiffness);
  // Where rounding has swallowed the mass, the last pivot could be zero.
  const Pattern& pattern = *diagonal.pattern;
  for (int row = 0; row < step.structure->first_multiplier; ++row)
    for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e)
      if (pattern.columns[e] == row) diagonal.values[e] = 1e-15 * step.stiffness.values[e];
  step.structure->constraints.fill_diagonal(diagonal, step.structure->distribution);
  return diagonal;
}

}  // namespace

LinearMap whole_step_inverse(const std::vector<KroneckerTerm>& terms, const FrozenStep& step) {
  const Structure& structure = *step.structure;
  const int n_time_nodes = step.rate.rows;
  Sparse whole{for_each_time_node(*structure.restricted_pattern, n_time_nodes), {}};
  whole.values.resize(whole.pattern->columns.size());
  for (const KroneckerTerm& term : terms)
    add_term(term.temporal,
             structure.constraints.restrict(*term.spatial, structure.restricted_pattern), whole);
  Dense identity(n_time_nodes, n_time_nodes);
  for (int l = 0; l < n_time_nodes; ++l) identity(l, l) = 1;
  add_term(identity, missing_diagonal(step), whole);

  if (ranks::count() == 1) {
    const std::shared_ptr<const Factorisation> factors = make_umfpack(whole);
    return [factors](const Vector& x) { return factors->solve(x); };
  }
  const std::shared_ptr<const SpatialInverse> inverse =
      make_distributed_direct(whole, for_each_time_node(structure.distribution, n_time_nodes));
  return [inverse](const Vector& x) { return inverse->apply(x, 1); };
}

}  // namespace slabflow::algebra
