#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "slabflow/algebra/assembly_tree.h"
#include "slabflow/algebra/constraints.h"
#include "slabflow/algebra/distribution.h"
#include "slabflow/algebra/gmres.h"
#include "slabflow/algebra/umfpack.h"
#include "slabflow/support/threads.h"

namespace slabflow::algebra {

/// What all systems on one mesh and of one degree have in common.
struct Structure {
  int dim = 2;
  Distribution distribution;
  Constraints constraints;
  std::shared_ptr<const Pattern> pattern, restricted_pattern;
  /// Where the multipliers start in a saddle point system; the size of any other.
  int first_multiplier = 0;
  bool saddle_point = false;
  /// The unconnected parts of the domain, and that of each unknown if there are several.
  int part_count = 1;
  std::vector<int> parts;
  /// Whether the last component is only determined up to a constant in some part.
  bool is_floating = false;
  /// If so: where that component starts, and each of its basis functions' share of its part's
  /// volume, which is zero in the other parts.
  int first_floating = 0;
  Vector floating_shares;

  int part_of(int unknown) const { return parts.empty() ? 0 : parts[unknown]; }
  /// That of the restricted pattern, made when first needed.
  std::shared_ptr<const AssemblyTree> assembly_tree() const;
  const FactorCost& factor_cost() const;
  const UmfpackAnalysis& umfpack_analysis() const { return umfpack_analysis_; }

 private:
  mutable threads::Once analysed_;
  mutable std::shared_ptr<const AssemblyTree> tree_;
  UmfpackAnalysis umfpack_analysis_;
  mutable threads::Once predicted_;
  mutable FactorCost factor_cost_;
};

/// The matrix of one dG step of unit length: the sum over samples in time of
/// rate (x) mass + length * value (x) stiffness.
struct StepMatrix {
  struct Sample {
    Dense rate, value;
    /// One without values is zero.
    Sparse mass, stiffness;
    /// Its weight in the mean over the step.
    double weight = 0;
  };

  /// For a step of that length. They point into the samples.
  std::vector<KroneckerTerm> terms(double length) const;

  std::shared_ptr<const Structure> structure;
  std::vector<Sample> samples;
  /// The sums over the samples.
  Dense rate, value;
};

struct StepResult {
  Vector solution;
  /// right side - matrix * solution, in the fixed directions.
  Vector boundary_residual;
  int iterations = 0;
};

struct FrozenStep;
struct Auxiliaries;

/// Makes a preconditioner that knows the blocks of a system.
using BlockInverse = std::function<LinearMap(const FrozenStep&, const Auxiliaries&)>;

/// What multigrid needs besides the system itself.
struct Auxiliaries {
  /// The same form in Q_1, without a multiplier; empty if the system is of that degree.
  std::optional<StepMatrix> coarse;
  /// From those unknowns to the system's.
  Sparse prolongation;
  /// For a saddle point.
  BlockInverse block_inverse;
  /// Whether the block of a saddle point that multigrid is for has a convective part.
  bool is_convective = false;
};

/// A step with its coefficients frozen at their means, in the free directions, and divided by its
/// mass matrix in time: D (x) M + 1 (x) A.
struct FrozenStep {
  FrozenStep(const StepMatrix& matrix, Dense with_rate);

  /// gamma M + A, with gamma the geometric mean of the eigenvalues of D.
  Sparse shifted() const { return add(stiffness, gamma, mass); }
  /// A small negative diagonal for the multipliers lets a factorisation pivot on the diagonal in
  /// any order, and removes the multiplier's kernel. GMRES takes out the perturbation.
  Sparse quasi_definite_stiffness() const;
  /// For each row, the sum of the magnitudes of that matrix, leaving out the multipliers' columns.
  Vector row_sizes(const Sparse& matrix) const;

  std::shared_ptr<const Structure> structure;
  Dense rate;
  double gamma;
  Sparse mass, stiffness;
};

}  // namespace slabflow::algebra
