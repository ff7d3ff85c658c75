#include "slabflow/algebra/step_system.h"

#include <cmath>

#include "slabflow/support/assertion.h"
#include "slabflow/support/memory.h"

namespace slabflow::algebra {
namespace {

double geometric_mean_of_eigenvalues(const Dense& matrix) {
  double logarithm = 0;
  for (const Mode& mode : modes(matrix))
    logarithm += (mode.is_real() ? 1 : 2) * std::log(std::abs(mode.value));
  return std::exp(logarithm / matrix.rows);
}

Sparse restricted_mean(const StepMatrix& matrix, Sparse StepMatrix::Sample::*part) {
  SLABFLOW_ASSERT(!matrix.samples.empty());
  const Structure& structure = *matrix.structure;
  std::vector<const StepMatrix::Sample*> samples;
  for (const StepMatrix::Sample& sample : matrix.samples)
    if (sample.weight != 0 && !(sample.*part).values.empty()) samples.push_back(&sample);
  if (samples.empty()) return {structure.restricted_pattern, {}};
  if (samples.size() == 1)
    return structure.constraints.restrict(samples.front()->*part, structure.restricted_pattern);
  Sparse sum{structure.pattern, memory::zeros(structure.pattern->columns.size())};
  for (const StepMatrix::Sample* sample : samples)
    add_to(sum.values, sample->weight, (sample->*part).values);
  return structure.constraints.restrict(sum, structure.restricted_pattern);
}

/// Doubles one diagonal entry in each floating part of a scalar, on each rank. The matrix becomes
/// regular, and differs by a low rank.
void pin_levels(const Structure& structure, Sparse& stiffness) {
  const Pattern& pattern = *stiffness.pattern;
  std::vector<double*> largest(structure.part_count);
  for (int row = 0; row < pattern.rows(); ++row) {
    if (structure.floating_shares[row] == 0) continue;
    double*& entry = largest[structure.part_of(row)];
    for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e)
      if (pattern.columns[e] == row && (entry == nullptr || stiffness.values[e] > *entry))
        entry = &stiffness.values[e];
  }
  for (double* entry : largest)
    if (entry != nullptr) *entry *= 2;
}

}  // namespace

std::shared_ptr<const AssemblyTree> Structure::assembly_tree() const {
  analysed_.run([&] { tree_ = std::make_shared<const AssemblyTree>(*restricted_pattern); });
  return tree_;
}

const FactorCost& Structure::factor_cost() const {
  predicted_.run([&] { factor_cost_ = predict_factor_cost(*restricted_pattern); });
  return factor_cost_;
}

std::vector<KroneckerTerm> StepMatrix::terms(double length) const {
  std::vector<KroneckerTerm> terms;
  for (const Sample& sample : samples) {
    if (sample.rate.rows > 0 && sample.mass.values.size() == sample.mass.pattern->columns.size())
      terms.push_back({sample.rate, &sample.mass});
    if (sample.weight != 0) terms.push_back({length * sample.value, &sample.stiffness});
  }
  return terms;
}

FrozenStep::FrozenStep(const StepMatrix& matrix, Dense with_rate)
    : structure(matrix.structure),
      rate(std::move(with_rate)),
      gamma(geometric_mean_of_eigenvalues(rate)),
      mass(restricted_mean(matrix, &StepMatrix::Sample::mass)),
      stiffness(restricted_mean(matrix, &StepMatrix::Sample::stiffness)) {
  structure->constraints.fill_diagonal(stiffness, structure->distribution);
  if (structure->is_floating && !structure->saddle_point) pin_levels(*structure, stiffness);
}

Vector FrozenStep::row_sizes(const Sparse& matrix) const {
  SLABFLOW_ASSERT(matrix.rows() == structure->distribution.size());
  const Pattern& pattern = *matrix.pattern;
  Vector sizes(matrix.rows());
  const int* columns = pattern.columns.data();
  for (int row = 0; row < matrix.rows() && !matrix.values.empty(); ++row) {
    const std::size_t end =
        std::lower_bound(columns + pattern.starts[row], columns + pattern.starts[row + 1],
                         structure->first_multiplier) -
        columns;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t e = pattern.starts[row]; e < end; ++e) sum += std::abs(matrix.values[e]);
    sizes[row] = sum;
  }
  structure->distribution.sum_shared(sizes, 1);
  return sizes;
}

Sparse FrozenStep::quasi_definite_stiffness() const {
  constexpr double perturbation = 1e-9;
  Sparse regular = stiffness;
  const Pattern& pattern = *stiffness.pattern;
  const Vector sizes = mass.values.empty() ? row_sizes(stiffness) : row_sizes(shifted());
  for (int row = structure->first_multiplier; row < pattern.rows(); ++row) {
    // The diagonal entry ends the row, and B diag(A)^-1 B^T gives its scale.
    const std::size_t diagonal = pattern.starts[row + 1] - 1;
    SLABFLOW_ASSERT(pattern.columns[diagonal] == row);
    double schur = 0;
    for (std::size_t e = pattern.starts[row]; e < diagonal; ++e)
      schur += regular.values[e] * regular.values[e] / sizes[pattern.columns[e]];
    regular.values[diagonal] = schur > 0 ? -perturbation * schur : -1e-100;
  }
  return regular;
}

}  // namespace slabflow::algebra
